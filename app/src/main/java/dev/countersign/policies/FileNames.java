package dev.countersign.policies;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.REPOSITORY_FILES;
import static dev.countersign.db.Tables.REPOSITORY_FILE_NAMES;
import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Wording;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.NameTaken;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Ties the names in a repository's own files to numbers, so that taking over a login takes over no right to approve. */
@Component
class FileNames {
    /** No host has longer ones, and an index could not hold a much longer one. */
    private static final int LONGEST_NAME = 600;

    private final PolicyNames names;

    FileNames(PolicyNames names) {
        this.names = names;
    }

    /** A file that names nobody has no entry. */
    static Map<UUID, List<Reference.Binding>> bindings(Tx tx, Collection<UUID> files) {
        return tx.sql()
                .selectFrom(REPOSITORY_FILE_NAMES)
                .where(SqlArrays.among(REPOSITORY_FILE_NAMES.FILE_ID, files))
                .orderBy(REPOSITORY_FILE_NAMES.KIND, REPOSITORY_FILE_NAMES.NAME)
                .fetchGroups(
                        REPOSITORY_FILE_NAMES.FILE_ID,
                        row -> new Reference.Binding(
                                Reference.Kind.valueOf(row.getKind()), row.getName(), row.getNumber()));
    }

    /** As for a policy project's file, a name that now stands for nothing keeps what it stood for. */
    void bind(Tx tx, Project home, UUID file, List<Reference> references) {
        Map<Reference, Long> earlier = new HashMap<>();
        bindings(tx, List.of(file))
                .getOrDefault(file, List.of())
                .forEach(binding -> earlier.put(new Reference(binding.kind(), null, binding.name()), binding.number()));
        tx.sql()
                .deleteFrom(REPOSITORY_FILE_NAMES)
                .where(REPOSITORY_FILE_NAMES.FILE_ID.eq(file))
                .execute();
        for (Reference reference : references) {
            String name = Wording.shorten(Inputs.storable(requireNonNull(reference.name())), LONGEST_NAME);
            tx.sql()
                    .insertInto(REPOSITORY_FILE_NAMES)
                    .set(REPOSITORY_FILE_NAMES.FILE_ID, file)
                    .set(REPOSITORY_FILE_NAMES.KIND, reference.kind().name())
                    .set(REPOSITORY_FILE_NAMES.NAME, name)
                    .set(
                            REPOSITORY_FILE_NAMES.NUMBER,
                            names.atHome(tx, home, reference.kind(), name).orElse(earlier.get(reference)))
                    .onConflictDoNothing()
                    .execute();
        }
    }

    /** Many repositories name the same few who have left, so each name is looked up once for each host. */
    @EventListener
    void on(NameTaken event) {
        Tx tx = event.tx();
        Condition waiting =
                REPOSITORY_FILE_NAMES.KIND.eq(event.kind().name()).and(REPOSITORY_FILE_NAMES.NUMBER.isNull());
        tx.sql()
                .select(
                        REPOSITORY_FILE_NAMES.NAME,
                        DSL.min(REPOSITORY_FILES.PROJECT_ID.cast(String.class)),
                        DSL.arrayAgg(REPOSITORY_FILES.ID))
                .from(REPOSITORY_FILE_NAMES)
                .join(REPOSITORY_FILES)
                .on(REPOSITORY_FILES.ID.eq(REPOSITORY_FILE_NAMES.FILE_ID))
                .leftJoin(HOST_REPOSITORIES)
                .on(HOST_REPOSITORIES.ID.eq(REPOSITORY_FILES.PROJECT_ID))
                .where(waiting)
                .groupBy(REPOSITORY_FILE_NAMES.NAME, HOST_REPOSITORIES.CONNECTION_ID)
                .fetch()
                .forEach(row -> names.atHome(
                                tx, Namespaces.project(tx, UUID.fromString(row.value2())), event.kind(), row.value1())
                        .ifPresent(number -> rebind(
                                tx,
                                DSL.and(
                                        waiting,
                                        REPOSITORY_FILE_NAMES.NAME.eq(row.value1()),
                                        SqlArrays.among(REPOSITORY_FILE_NAMES.FILE_ID, List.of(row.value3()))),
                                number)));
    }

    @EventListener
    void on(NamespaceEvents.Retired event) {
        rebind(event.tx(), naming(event.namespace()), null);
    }

    @EventListener
    void on(NamespaceEvents.MembersChanged event) {
        if (event.namespace() instanceof Group group) {
            redecide(event.tx(), naming(group));
        }
    }

    @EventListener
    void on(PersonEvents.StandingChanged event) {
        redecide(
                event.tx(),
                DSL.and(
                        REPOSITORY_FILE_NAMES.KIND.eq(Reference.Kind.USER.name()),
                        REPOSITORY_FILE_NAMES.NUMBER.in(event.numbers())));
    }

    private static Condition naming(Namespace namespace) {
        return REPOSITORY_FILE_NAMES
                .KIND
                .eq(namespace.kind().name())
                .and(REPOSITORY_FILE_NAMES.NUMBER.eq(namespace.number()));
    }

    private static void rebind(Tx tx, Condition which, @Nullable Long number) {
        redecide(tx, which);
        tx.sql()
                .update(REPOSITORY_FILE_NAMES)
                .set(REPOSITORY_FILE_NAMES.NUMBER, number)
                .where(which)
                .execute();
    }

    private static void redecide(Tx tx, Condition which) {
        if (tx.sql().fetchExists(REPOSITORY_FILE_NAMES, which)) {
            Projects.redecide(
                    tx,
                    OwnPolicies.projectsUsing(DSL.select(REPOSITORY_FILE_NAMES.FILE_ID)
                            .from(REPOSITORY_FILE_NAMES)
                            .where(which)));
        }
    }
}
