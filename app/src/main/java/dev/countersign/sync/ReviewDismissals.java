package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;

import dev.countersign.audit.Audit;
import dev.countersign.decisions.Errands;
import dev.countersign.engine.Change;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.Review;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Dismisses on the host the approvals that a push or an edit has voided, so that its page agrees with the verdict. */
@Component
class ReviewDismissals {
    private record Due(HostMergeRequest.Review review, Errands.Dismissal why) {}

    private final ReadRequests reads;

    ReviewDismissals(ReadRequests reads) {
        this.reads = reads;
    }

    void make(
            HostSession session,
            HostRepository repository,
            MergeRequest mergeRequest,
            List<Errands.Dismissal> dismissals) {
        if (dismissals.isEmpty()) {
            return;
        }
        UUID connection = session.connection().key();
        for (Due due : session.read(tx -> due(tx, connection, mergeRequest, dismissals))) {
            String message =
                    "This approval no longer counts: the reviewer " + due.why().reason() + ".";
            if (session.host().dismissReview(repository, mergeRequest.number(), due.review(), message)) {
                session.write(tx -> {
                    // Not every host announces a dismissal.
                    reads.announced(
                            tx,
                            connection,
                            mergeRequest.projectKey(),
                            mergeRequest.number(),
                            ReadRequests.Part.REVIEWS);
                    Audit.record(
                            tx,
                            "host.dismiss_review",
                            mergeRequest.reference(Namespaces.project(tx, mergeRequest.projectKey())),
                            Map.of(
                                    "username",
                                    due.why().username(),
                                    "reason",
                                    due.why().reason()));
                });
            }
        }
    }

    private static List<Due> due(
            Tx tx, UUID connection, MergeRequest mergeRequest, List<Errands.Dismissal> dismissals) {
        List<Due> due = new ArrayList<>();
        for (Review review : Reviews.of(tx, mergeRequest)) {
            String id = review.externalId();
            if (id == null || review.state() != Change.ReviewState.APPROVED) {
                continue;
            }
            String username = Users.get(tx, review.userKey()).username();
            dismissals.stream()
                    .filter(each -> each.username().equals(username)
                            && each.submittedAt().equals(review.submittedAt()))
                    .findFirst()
                    .ifPresent(why -> tx.sql()
                            .fetch(
                                    HOST_ACCOUNTS,
                                    HOST_ACCOUNTS.CONNECTION_ID.eq(connection),
                                    HOST_ACCOUNTS.USER_ID.eq(review.userKey()))
                            .forEach(row -> due.add(new Due(
                                    new HostMergeRequest.Review(
                                            id,
                                            new HostAccount(row.getExternalId(), row.getLogin(), row.getLogin()),
                                            review.state(),
                                            review.submittedAt(),
                                            review.sha(),
                                            review.body()),
                                    why))));
        }
        return due;
    }
}
