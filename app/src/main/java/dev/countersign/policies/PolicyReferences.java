package dev.countersign.policies;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNull;

import dev.countersign.db.tables.records.PolicyReferencesRecord;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyEntry;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Ties the names in policies to numbers, so that renaming a thing or taking over its name changes no policy's meaning. */
@Component
class PolicyReferences {
    private record Row(
            String purpose,
            Reference.Kind kind,
            @Nullable String name,
            @Nullable Long number) {
        static Row of(PolicyReferencesRecord row) {
            return new Row(row.getPurpose(), Reference.Kind.valueOf(row.getKind()), row.getName(), row.getNumber());
        }
    }

    /** A policy's names as they would be bound, and the numbers of the groups that it would point at. */
    record Rebound(boolean differs, List<Reference.Binding> bindings, List<Long> groups) {}

    private static final Condition ALL = POLICY_REFERENCES.PURPOSE.eq(Purpose.ANY.name());

    private final HostNames hostNames;

    private final PolicyNames names;

    PolicyReferences(HostNames hostNames, PolicyNames names) {
        this.names = names;
        this.hostNames = hostNames;
    }

    /** What the policies' names stand for. A policy that names nothing has no entry. */
    static Map<UUID, List<Reference.Binding>> bindings(Tx tx, Collection<UUID> policies) {
        return tx.sql()
                .selectFrom(POLICY_REFERENCES)
                .where(ALL, POLICY_REFERENCES.POLICY_ID.in(policies), POLICY_REFERENCES.NAME.isNotNull())
                .orderBy(POLICY_REFERENCES.KIND, POLICY_REFERENCES.NAME)
                .fetchGroups(
                        POLICY_REFERENCES.POLICY_ID,
                        row -> new Reference.Binding(
                                Reference.Kind.valueOf(row.getKind()), row.getName(), row.getNumber()));
    }

    /** The references to groups, in every policy that meets the condition. */
    static Condition toGroups(Condition which) {
        return which.and(ALL).and(POLICY_REFERENCES.KIND.eq(Reference.Kind.GROUP.name()));
    }

    /** A sentence for each reference that stands for nothing. A policy with none has no entry. */
    static Map<UUID, List<String>> unresolved(Tx tx, Collection<UUID> policies) {
        Field<Long> number = POLICY_REFERENCES.NUMBER;
        Field<String> kind = POLICY_REFERENCES.KIND;
        return tx.sql()
                .selectFrom(POLICY_REFERENCES)
                .where(ALL, POLICY_REFERENCES.POLICY_ID.in(policies))
                .andNotExists(DSL.selectFrom(NAMESPACES).where(NAMESPACES.KIND.eq(kind), NAMESPACES.NUMBER.eq(number)))
                .andNotExists(DSL.selectFrom(USERS)
                        .where(kind.eq(Reference.Kind.USER.name()), USERS.NUMBER.eq(number), USERS.DELETED_AT.isNull()))
                .andNotExists(DSL.selectFrom(COMPLIANCE_FRAMEWORKS)
                        .where(kind.eq(Reference.Kind.FRAMEWORK.name()), COMPLIANCE_FRAMEWORKS.NUMBER.eq(number)))
                .orderBy(POLICY_REFERENCES.ID)
                .fetchGroups(
                        POLICY_REFERENCES.POLICY_ID,
                        row -> row.getName() == null
                                ? thereIsNo(Reference.Kind.valueOf(row.getKind()), "with id " + row.getNumber())
                                : notFound(Reference.Kind.valueOf(row.getKind()), row.getName()));
    }

    static String notFound(Reference.Kind kind, String name) {
        return thereIsNo(
                kind,
                Reference.idIn(name)
                        .map(id -> "with the host's id " + id + " among those imported")
                        .orElse(Inputs.quote(name)));
    }

    private static String thereIsNo(Reference.Kind kind, String which) {
        return "There is no " + Wording.spelling(kind) + " " + which + ".";
    }

    /** Looks the policy's names up afresh, and returns whether anything changed. */
    boolean rebind(Tx tx, Project policyProject, UUID key, PolicyEntry policy) {
        Set<Row> stored = stored(tx, key);
        Set<Row> wanted = lookUp(tx, policyProject, policy, stored);
        if (wanted.equals(stored)) {
            return false;
        }
        tx.sql()
                .deleteFrom(POLICY_REFERENCES)
                .where(POLICY_REFERENCES.POLICY_ID.eq(key))
                .execute();
        wanted.forEach(row -> tx.sql()
                .insertInto(
                        POLICY_REFERENCES,
                        POLICY_REFERENCES.ID,
                        POLICY_REFERENCES.POLICY_ID,
                        POLICY_REFERENCES.PURPOSE,
                        POLICY_REFERENCES.KIND,
                        POLICY_REFERENCES.NAME,
                        POLICY_REFERENCES.NUMBER)
                .values(Ids.next(), key, row.purpose(), row.kind().name(), row.name(), row.number())
                .execute());
        return true;
    }

    /** What {@link #rebind} would make of them. */
    Rebound suppose(Tx tx, Project policyProject, UUID key, PolicyEntry policy) {
        Set<Row> stored = stored(tx, key);
        Set<Row> wanted = lookUp(tx, policyProject, policy, stored);
        List<Row> all = wanted.stream()
                .filter(row -> row.purpose().equals(Purpose.ANY.name()))
                .toList();
        return new Rebound(
                !wanted.equals(stored),
                all.stream()
                        .filter(row -> row.name() != null)
                        .map(row -> new Reference.Binding(row.kind(), requireNonNull(row.name()), row.number()))
                        .toList(),
                all.stream()
                        .filter(row -> row.kind() == Reference.Kind.GROUP)
                        .map(Row::number)
                        .filter(Objects::nonNull)
                        .toList());
    }

    private static Set<Row> stored(Tx tx, UUID policy) {
        return new HashSet<>(tx.sql()
                .fetch(POLICY_REFERENCES, POLICY_REFERENCES.POLICY_ID.eq(policy))
                .map(Row::of));
    }

    /**
     * A name that now stands for nothing keeps what it stood for, or editing a file after a rename would quietly take the
     * renamed project out of scope.
     */
    private Set<Row> lookUp(Tx tx, Project policyProject, PolicyEntry policy, Set<Row> stored) {
        Set<Row> wanted = new LinkedHashSet<>();
        boolean hostsIds = hostNames.readsIdsAsTheHosts(tx, policyProject);
        for (Purpose purpose : Purpose.values()) {
            for (Reference reference : purpose.in(policy)) {
                String name = hostsIds && reference.number() != null && reference.kind() != Reference.Kind.FRAMEWORK
                        ? Reference.nameOfId(reference.number())
                        : reference.name();
                Long number = name == null
                        ? reference.number()
                        : names.anywhere(tx, policyProject, reference.kind(), Inputs.storable(name))
                                .or(() -> earlier(stored, reference.kind(), name))
                                .orElse(null);
                wanted.add(
                        new Row(purpose.name(), reference.kind(), name == null ? null : Inputs.storable(name), number));
            }
        }
        return wanted;
    }

    /**
     * Binds the names of this kind that stood for nothing and now stand for something.
     *
     * @return the policies that changed
     */
    Set<UUID> bindWaiting(Tx tx, Reference.Kind kind) {
        Set<UUID> changed = new HashSet<>();
        tx.sql()
                .select(POLICY_REFERENCES.ID, POLICY_REFERENCES.NAME, POLICIES.ID, POLICIES.POLICY_PROJECT_ID)
                .from(POLICY_REFERENCES)
                .join(POLICIES)
                .on(POLICIES.ID.eq(POLICY_REFERENCES.POLICY_ID))
                .where(POLICY_REFERENCES.NUMBER.isNull(), POLICY_REFERENCES.KIND.eq(kind.name()))
                .fetch()
                .forEach(row -> names.anywhere(tx, Namespaces.project(tx, row.value4()), kind, row.value2())
                        .ifPresent(number -> {
                            tx.sql()
                                    .update(POLICY_REFERENCES)
                                    .set(POLICY_REFERENCES.NUMBER, number)
                                    .where(POLICY_REFERENCES.ID.eq(row.value1()))
                                    .execute();
                            changed.add(row.value3());
                        }));
        return changed;
    }

    /**
     * Frees the names that stood for a group, project or framework which is no more, for whatever takes them next.
     *
     * @return the policies that changed
     */
    static Set<UUID> unbind(Tx tx, Reference.Kind kind, long number) {
        return new HashSet<>(tx.sql()
                .update(POLICY_REFERENCES)
                .setNull(POLICY_REFERENCES.NUMBER)
                .where(POLICY_REFERENCES.KIND.eq(kind.name()), POLICY_REFERENCES.NUMBER.eq(number))
                .and(POLICY_REFERENCES.NAME.isNotNull())
                .returning(POLICY_REFERENCES.POLICY_ID)
                .fetch()
                .getValues(POLICY_REFERENCES.POLICY_ID));
    }

    private static Optional<Long> earlier(Set<Row> stored, Reference.Kind kind, String name) {
        return stored.stream()
                .filter(row -> row.kind() == kind && name.equals(row.name()))
                .map(Row::number)
                .filter(Objects::nonNull)
                .findFirst();
    }
}
