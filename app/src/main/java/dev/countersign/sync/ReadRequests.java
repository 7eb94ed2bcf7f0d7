package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_COMMITS;
import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.branches.BranchRules;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.policies.PolicyConfigurations;
import dev.countersign.policies.PolicyReach;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Notes what has to be read from a host again, and wakes the reader. */
@Component
class ReadRequests {
    /** How much of a merge request has to be read. */
    enum Part {
        WHOLE,
        REVIEWS,
        COMMENTS
    }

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

    /** Has it read whole, and at once. */
    void mergeRequest(Tx tx, UUID connection, UUID project, long number) {
        wantMergeRequest(tx, connection, project, number, Part.WHOLE).store();
        wakeIf(tx, true);
    }

    /** For an event. Until it has been read, the merge request gets no pass. */
    void announced(Tx tx, UUID connection, UUID project, long number, Part part) {
        HostMergeRequestsRecord row = wantMergeRequest(tx, connection, project, number, part);
        Burst burst = Burst.after(
                row.getBurstSince() == null
                        ? null
                        : new Burst(row.getBurstSince(), row.getBurstUntil(), row.getBurstEvents()),
                tx.now());
        row.setBurstSince(burst.since());
        row.setBurstUntil(burst.until());
        row.setBurstEvents(burst.events());
        row.setEventAt(requireNonNullElse(row.getEventAt(), tx.now()));
        if (burst.holdsBack()) {
            row.setRetryAt(burst.until());
            jobs.wakeAfter(tx, SyncConfiguration.READER, Duration.between(tx.now(), burst.until()));
        }
        row.store();
        MergeRequests.setFactsOwed(tx, project, number, /* owed= */ true);
        wakeIf(tx, !burst.holdsBack());
    }

    /** Has the runs of these commits read, if they have not been before or if {@code again}. */
    void runs(Tx tx, UUID connection, UUID project, Collection<String> shas, boolean again) {
        for (String sha : new TreeSet<>(shas)) {
            int asked = tx.sql()
                    .insertInto(
                            HOST_COMMITS,
                            HOST_COMMITS.ID,
                            HOST_COMMITS.CONNECTION_ID,
                            HOST_COMMITS.PROJECT_ID,
                            HOST_COMMITS.SHA,
                            HOST_COMMITS.CREATED_AT)
                    .values(Ids.next(), connection, project, sha, tx.now())
                    .onConflict(HOST_COMMITS.ORGANIZATION_ID, HOST_COMMITS.PROJECT_ID, HOST_COMMITS.SHA)
                    .doUpdate()
                    .set(HOST_COMMITS.WANTED, HOST_COMMITS.WANTED.plus(1))
                    .setNull(HOST_COMMITS.RETRY_AT)
                    .where(again ? DSL.trueCondition() : DSL.falseCondition())
                    .execute();
            if (asked > 0) {
                jobs.wake(tx, SyncConfiguration.FETCHER);
            }
        }
    }

    /** The same for a commit that is being followed already. Any other has no bearing on a decision yet. */
    void runsAgain(Tx tx, UUID project, String sha) {
        if (Backlog.COMMITS_TO_READ.want(tx, HOST_COMMITS.PROJECT_ID.eq(project).and(HOST_COMMITS.SHA.eq(sha)))) {
            jobs.wake(tx, SyncConfiguration.FETCHER);
        }
    }

    /** Has all of the connection's work that was set aside tried at once. */
    void resume(Tx tx, UUID connection) {
        Backlog.ALL.forEach(backlog -> backlog.retryNow(tx, connection));
        List.of(SyncConfiguration.READER, SyncConfiguration.PUBLISHER, SyncConfiguration.FETCHER)
                .forEach(worker -> jobs.wake(tx, worker));
    }

    @EventListener
    void on(HostConnections.Updated event) {
        resume(event.tx(), event.connection().key());
    }

    /** It was merged into a covered branch. If it was opened and merged between two polls, this is the first that we hear of it. */
    void landed(Tx tx, UUID connection, UUID project, long number) {
        Condition row = rowOf(project, number);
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

    /** Picks out a merge request in {@code host_merge_requests}. */
    static Condition rowOf(UUID project, long number) {
        return HOST_MERGE_REQUESTS.PROJECT_ID.eq(project).and(HOST_MERGE_REQUESTS.IID.eq(number));
    }

    /** The row, changed and not yet stored. The project's lock keeps it from being asked for twice at once. */
    private static HostMergeRequestsRecord wantMergeRequest(
            Tx tx, UUID connection, UUID project, long number, Part part) {
        tx.lock(project);
        HostMergeRequestsRecord row = tx.sql().fetchOne(HOST_MERGE_REQUESTS, rowOf(project, number));
        if (row == null) {
            row = tx.sql().newRecord(HOST_MERGE_REQUESTS);
            row.setId(Ids.next());
            row.setConnectionId(connection);
            row.setProjectId(project);
            row.setIid(number);
            return row;
        }
        row.setWanted(row.getWanted() + 1);
        row.setRetryAt(null);
        row.set(
                switch (part) {
                    case WHOLE -> HOST_MERGE_REQUESTS.WHOLE_WANTED;
                    case REVIEWS -> HOST_MERGE_REQUESTS.REVIEWS_WANTED;
                    case COMMENTS -> HOST_MERGE_REQUESTS.COMMENTS_WANTED;
                },
                row.getWanted());
        return row;
    }

    private void wakeIf(Tx tx, boolean wanted) {
        if (wanted) {
            jobs.wake(tx, SyncConfiguration.READER);
        }
    }
}
