package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Tx;
import dev.countersign.platform.metrics.Gauged;
import io.micrometer.core.instrument.Tags;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** How many decisions are owed, and on how many deciding fails. */
@Component
class DecisionGauges implements Gauged {
    @Override
    public Stream<Reading> read(Tx tx) {
        Tags decisions = Tags.of("backlog", "decisions");
        return Stream.of(
                Reading.count(
                        "countersign.backlog.owed",
                        decisions,
                        tx.sql().fetchCount(MERGE_REQUESTS, MergeRequests.OPEN, Decisions.BEHIND_ITSELF)),
                Reading.count(
                        "countersign.backlog.owed",
                        Tags.of("backlog", "projects"),
                        tx.sql().fetchCount(PROJECTS, PROJECTS.DECIDED_VERSION.lt(PROJECTS.VERSION))),
                Reading.count(
                        "countersign.set.aside",
                        decisions,
                        tx.sql()
                                .fetchCount(
                                        MERGE_REQUESTS,
                                        MergeRequests.OPEN,
                                        MERGE_REQUESTS.RECHECK_AT.isNotNull(),
                                        MERGE_REQUESTS.DECISION_DIGEST.startsWith(Undecidable.MARK))));
    }
}
