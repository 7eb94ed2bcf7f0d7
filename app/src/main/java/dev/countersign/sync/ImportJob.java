package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Objects;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * How far the first reading of a namespace has come. It is worked out from the backlogs, so it survives a restart.
 *
 * @param total one step for the namespace, and one for each repository found so far
 */
record ImportJob(
        String id,
        String namespace,
        String groupPath,
        State state,
        int done,
        int total,
        List<String> include,
        List<String> exclude,
        int leftOut,
        @Nullable String error) {
    static final String TYPE = "HostImportJob";

    enum State {
        QUEUED,
        RUNNING,
        FAILED,
        FINISHED
    }

    static ImportJob of(Tx tx, HostNamespacesRecord namespace) {
        Condition inNamespace = HOST_REPOSITORIES.HOST_NAMESPACE_ID.eq(namespace.getId());
        Condition unreadMergeRequest =
                HOST_MERGE_REQUESTS.PROJECT_ID.eq(HOST_REPOSITORIES.ID).and(HOST_MERGE_REQUESTS.DONE.eq(0L));
        Field<String> mergeRequestError = DSL.field(DSL.select(DSL.min(HOST_MERGE_REQUESTS.LAST_ERROR))
                .from(HOST_MERGE_REQUESTS)
                .where(unreadMergeRequest));
        List<Record1<String>> unread = tx.sql()
                .select(DSL.coalesce(HOST_REPOSITORIES.LAST_ERROR, mergeRequestError))
                .from(HOST_REPOSITORIES)
                .where(
                        inNamespace,
                        HOST_REPOSITORIES
                                .DONE
                                .eq(0L)
                                .orExists(DSL.selectFrom(HOST_MERGE_REQUESTS).where(unreadMergeRequest)))
                .fetch();
        boolean listed = namespace.getWebhookUrl() != null;
        int total = 1 + tx.sql().fetchCount(HOST_REPOSITORIES, inNamespace);
        int done = total - unread.size() - (listed ? 0 : 1);
        String error = listed
                ? unread.stream()
                        .map(Record1::value1)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null)
                : namespace.getLastError();
        State underWay = listed ? State.RUNNING : State.QUEUED;
        return new ImportJob(
                Ids.global(TYPE, namespace.getId()),
                namespace.getName(),
                Namespaces.get(tx, namespace.getGroupId()).fullPath(),
                error != null ? State.FAILED : done == total ? State.FINISHED : underWay,
                done,
                total,
                List.of(namespace.getIncluded()),
                List.of(namespace.getExcluded()),
                namespace.getLeftOut().length,
                error);
    }
}
