package dev.countersign.decisions;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import dev.countersign.mergerequests.MergeRequest;
import java.time.Instant;
import java.util.List;

/** Views of a snapshot that are not the facts as they stand. */
final class Suppositions {
    private Suppositions() {}

    static Snapshot with(Snapshot facts, Change change) {
        return of(facts, facts.now(), facts.users(), change, facts.vulnerabilities());
    }

    static Snapshot with(Snapshot facts, List<Snapshot.Person> users) {
        return of(facts, facts.now(), users, facts.mergeRequest(), facts.vulnerabilities());
    }

    /** Without the reviews, comments and vulnerabilities that came after the merge, and on the clock of that moment. An open one is left as it is. */
    static Snapshot atMerge(Snapshot facts, MergeRequest mergeRequest) {
        Instant mergedAt = mergeRequest.mergedAt();
        if (mergedAt == null || mergeRequest.isOpen()) {
            return facts;
        }
        Change change = facts.mergeRequest();
        return of(
                facts,
                mergedAt,
                facts.users(),
                change.with(
                        change.targetBranch(),
                        change.reviews().stream()
                                .filter(review -> !mergeRequest.wasMergedBefore(review.at()))
                                .toList(),
                        change.comments().stream()
                                .filter(comment -> !mergeRequest.wasMergedBefore(comment.at()))
                                .toList()),
                facts.vulnerabilities().stream()
                        .filter(known -> !known.detectedAt().isAfter(mergedAt))
                        .toList());
    }

    private static Snapshot of(
            Snapshot facts,
            Instant now,
            List<Snapshot.Person> users,
            Change change,
            List<Vulnerability> vulnerabilities) {
        return new Snapshot(
                now,
                facts.project(),
                users,
                change,
                facts.scans(),
                vulnerabilities,
                facts.unknown(),
                facts.codeowners());
    }
}
