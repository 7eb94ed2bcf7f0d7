package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CHANGES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.access.Caller;
import dev.countersign.db.tables.records.PolicyChangesRecord;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Sets a change going, and records it in one row however many projects it affects. */
final class PolicyChanges {
    static final int KEPT_FOR_EACH = 100;
    private static final Duration KEPT_FOR = Duration.ofDays(30);

    /** All but the arrays, which can be long. */
    private static final List<Field<?>> COLUMNS = List.of(
            POLICY_CHANGES.ID,
            POLICY_CHANGES.KIND,
            POLICY_CHANGES.NAMESPACE_ID,
            POLICY_CHANGES.NAMESPACE_PATH,
            POLICY_CHANGES.POLICY_PROJECT_PATH,
            POLICY_CHANGES.AUTHOR,
            POLICY_CHANGES.COMMIT_SHA,
            POLICY_CHANGES.CREATED_AT);

    private PolicyChanges() {}

    /** Has the affected projects decided again. The ids of groups among them mean nothing. */
    static PolicyChange start(
            Tx tx,
            PolicyChange.Kind kind,
            Namespace namespace,
            Project policyProject,
            @Nullable String commitSha,
            Set<UUID> affected) {
        PolicyReach.changed(tx, affected);
        PolicyChange change = new PolicyChange(
                Ids.next(),
                kind,
                namespace.key(),
                namespace.fullPath(),
                policyProject.fullPath(),
                Caller.of(tx).map(Caller::label).orElse(null),
                commitSha,
                tx.now());
        tx.sql()
                .insertInto(POLICY_CHANGES)
                .columns(Stream.concat(
                                COLUMNS.stream(),
                                Stream.of(
                                        POLICY_CHANGES.FINISHED_AT,
                                        POLICY_CHANGES.PROJECT_IDS,
                                        POLICY_CHANGES.PROJECT_VERSIONS))
                        .toList())
                .select(DSL.select(List.of(
                                DSL.val(change.key()),
                                DSL.val(kind.name()),
                                DSL.val(change.namespaceKey()),
                                DSL.val(change.namespacePath()),
                                DSL.val(change.policyProjectPath()),
                                DSL.val(change.author(), POLICY_CHANGES.AUTHOR),
                                DSL.val(commitSha, POLICY_CHANGES.COMMIT_SHA),
                                DSL.val(tx.now(), POLICY_CHANGES.CREATED_AT),
                                DSL.when(DSL.count().eq(0), DSL.val(tx.now(), POLICY_CHANGES.FINISHED_AT)),
                                inOneOrder(PROJECTS.ID),
                                inOneOrder(PROJECTS.VERSION)))
                        .from(PROJECTS)
                        .where(PROJECTS.ID.in(Projects.among(affected))))
                .execute();
        forgetOld(tx, namespace);
        return change;
    }

    /** Those made at the namespace or above it, and the updates of the files that are linked there. */
    static Condition bearingOn(Namespace namespace) {
        Condition fileUpdate = POLICY_CHANGES.KIND.eq(PolicyChange.Kind.FILE_UPDATE.name());
        return POLICY_CHANGES
                .NAMESPACE_ID
                .in(Namespaces.andAbove(namespace.key()))
                .or(fileUpdate.and(POLICY_CHANGES.NAMESPACE_ID.in(PolicyConfigurations.policyProjects(
                        POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key()))))));
    }

    static SelectConditionStep<Record> select(Tx tx, Condition which) {
        return tx.sql().select(COLUMNS).from(POLICY_CHANGES).where(which);
    }

    static PolicyChange of(Record selected) {
        PolicyChangesRecord row = selected.into(POLICY_CHANGES);
        return new PolicyChange(
                row.getId(),
                PolicyChange.Kind.valueOf(row.getKind()),
                row.getNamespaceId(),
                row.getNamespacePath(),
                row.getPolicyProjectPath(),
                row.getAuthor(),
                row.getCommitSha(),
                row.getCreatedAt());
    }

    private static Field<?> inOneOrder(Field<?> column) {
        return DSL.field("coalesce({0}, '{}')", DSL.arrayAgg(column).orderBy(PROJECTS.ID));
    }

    private static void forgetOld(Tx tx, Namespace namespace) {
        tx.sql()
                .deleteFrom(POLICY_CHANGES)
                .where(POLICY_CHANGES.CREATED_AT.lt(tx.now().minus(KEPT_FOR)))
                .or(POLICY_CHANGES.ID.in(DSL.select(POLICY_CHANGES.ID)
                        .from(POLICY_CHANGES)
                        .where(POLICY_CHANGES.NAMESPACE_ID.eq(namespace.key()))
                        .orderBy(POLICY_CHANGES.ID.desc())
                        .offset(KEPT_FOR_EACH)))
                .execute();
    }
}
