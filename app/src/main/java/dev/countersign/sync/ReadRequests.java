package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.branches.BranchRules;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.policies.PolicyConfigurations;
import dev.countersign.policies.PolicyReach;
import java.util.UUID;
import org.jooq.Condition;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Notes what has to be read from a host again, and wakes the reader. */
@Component
class ReadRequests {
    private final Jobs jobs;

    ReadRequests(Jobs jobs) {
        this.jobs = jobs;
    }

    void namespaces(Tx tx, Condition which) {
        wakeIf(tx, Backlog.NAMESPACES_TO_READ.want(tx, which));
    }

    void repositories(Tx tx, Condition which) {
        wakeIf(tx, Backlog.REPOSITORIES_TO_READ.want(tx, which));
    }

    void mergeRequest(Tx tx, UUID connection, UUID project, long number) {
        tx.lock(project);
        tx.sql()
                .insertInto(
                        HOST_MERGE_REQUESTS,
                        HOST_MERGE_REQUESTS.ID,
                        HOST_MERGE_REQUESTS.CONNECTION_ID,
                        HOST_MERGE_REQUESTS.PROJECT_ID,
                        HOST_MERGE_REQUESTS.IID)
                .values(Ids.next(), connection, project, number)
                .onConflict(
                        HOST_MERGE_REQUESTS.ORGANIZATION_ID, HOST_MERGE_REQUESTS.PROJECT_ID, HOST_MERGE_REQUESTS.IID)
                .doUpdate()
                .set(HOST_MERGE_REQUESTS.WANTED, HOST_MERGE_REQUESTS.WANTED.plus(1))
                .setNull(HOST_MERGE_REQUESTS.RETRY_AT)
                .execute();
        wakeIf(tx, true);
    }

    /** It was merged into a covered branch. If it was opened and merged between two polls, this is the first that we hear of it. */
    void landed(Tx tx, UUID connection, UUID project, long number) {
        Condition row = HOST_MERGE_REQUESTS.PROJECT_ID.eq(project).and(HOST_MERGE_REQUESTS.IID.eq(number));
        if (!tx.sql().fetchExists(HOST_MERGE_REQUESTS, row, HOST_MERGE_REQUESTS.MERGE_CHECKED.isTrue())) {
            mergeRequest(tx, connection, project, number);
            tx.sql()
                    .update(HOST_MERGE_REQUESTS)
                    .set(HOST_MERGE_REQUESTS.LANDED, true)
                    .where(row)
                    .execute();
        }
    }

    /** Which branches need protecting follows from the policies, the links and our own branch rules. */
    @EventListener
    void on(PolicyReach.Changed event) {
        repositories(event.tx(), HOST_REPOSITORIES.ID.in(event.projects()));
    }

    @EventListener
    void on(PolicyConfigurations.Linked event) {
        repositories(event.tx(), HOST_REPOSITORIES.ID.eq(event.policyProject().key()));
    }

    @EventListener
    void on(BranchRules.Saved event) {
        repositories(
                event.tx(),
                HOST_REPOSITORIES.ID.in(Namespaces.andBelow(event.namespace().key())));
    }

    private void wakeIf(Tx tx, boolean wanted) {
        if (wanted) {
            jobs.wake(tx, SyncConfiguration.READER);
        }
    }
}
