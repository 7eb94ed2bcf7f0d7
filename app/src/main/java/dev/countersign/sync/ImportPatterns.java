package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;

import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.engine.BranchPattern;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Which of a namespace's repositories an import takes, by their path below it. */
record ImportPatterns(List<String> include, List<String> exclude) {
    private static final int MAX_PATTERNS = 100;

    static ImportPatterns of(HostNamespacesRecord namespace) {
        return new ImportPatterns(List.of(namespace.getIncluded()), List.of(namespace.getExcluded()));
    }

    static String[] checked(String field, List<String> patterns) {
        if (patterns.size() > MAX_PATTERNS) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED, field + " can list at most " + MAX_PATTERNS + " patterns.");
        }
        return patterns.stream()
                .map(pattern -> {
                    if (!Inputs.name(field, pattern).matches("[\\w.+*/-]+")) {
                        throw RefusalException.invalid(field
                                + " takes paths below the namespace in which * is any text, such as \"service-*\", and not "
                                + Inputs.quote(pattern) + ".");
                    }
                    return pattern.strip();
                })
                .distinct()
                .toArray(String[]::new);
    }

    /** Whether the last reading of some namespace left out the repository with this id on the host. */
    static boolean leaveOut(Tx tx, UUID connection, String repositoryId) {
        return tx.sql()
                .fetchExists(
                        HOST_NAMESPACES,
                        HOST_NAMESPACES.CONNECTION_ID.eq(connection),
                        DSL.val(Inputs.storable(repositoryId)).eq(DSL.any(HOST_NAMESPACES.LEFT_OUT)));
    }

    /** Notes that such a repository has the hook, which has to be told when it is imported after all. */
    static void noteHook(Tx tx, UUID connection, String repositoryId, Condition permitted) {
        Field<String> id = DSL.val(Inputs.storable(repositoryId));
        tx.sql()
                .update(HOST_NAMESPACES)
                .set(HOST_NAMESPACES.LEFT_OUT_HOOKED, DSL.arrayAppend(HOST_NAMESPACES.LEFT_OUT_HOOKED, id))
                .where(
                        HOST_NAMESPACES.CONNECTION_ID.eq(connection),
                        permitted,
                        id.eq(DSL.any(HOST_NAMESPACES.LEFT_OUT)),
                        id.ne(DSL.all(HOST_NAMESPACES.LEFT_OUT_HOOKED)))
                .execute();
    }

    /** Returns whether that had been noted. */
    static boolean forgetHook(Tx tx, UUID connection, String repositoryId) {
        return tx.sql()
                        .update(HOST_NAMESPACES)
                        .set(
                                HOST_NAMESPACES.LEFT_OUT_HOOKED,
                                DSL.arrayRemove(HOST_NAMESPACES.LEFT_OUT_HOOKED, repositoryId))
                        .where(
                                HOST_NAMESPACES.CONNECTION_ID.eq(connection),
                                DSL.val(repositoryId).eq(DSL.any(HOST_NAMESPACES.LEFT_OUT_HOOKED)))
                        .execute()
                > 0;
    }

    boolean take(String namespace, HostRepository repository) {
        String fullPath = lower(repository.fullName());
        String path = fullPath.startsWith(lower(namespace) + "/")
                ? fullPath.substring(namespace.length() + 1)
                : lower(repository.name());
        return (include.isEmpty() || matches(include, path)) && !matches(exclude, path);
    }

    private static boolean matches(List<String> patterns, String path) {
        return patterns.stream().anyMatch(pattern -> BranchPattern.matches(lower(pattern), path));
    }

    private static String lower(String text) {
        return text.toLowerCase(Locale.ROOT);
    }
}
