package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.policies.DraftedPolicies;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.springframework.stereotype.Component;

/** Decides merge requests under a draft, beside what the policies in force say. It writes nothing. */
@Component
public final class DraftTrials {
    /** The decision from before may be without its policies, if it passes. */
    public record Difference(MergeRequest mergeRequest, Decision before, Decision after) {}

    /** What the first {@code tried} merge requests came to. */
    public record Results(int tried, List<Difference> differences) {}

    private final Evaluator evaluator;

    DraftTrials(Evaluator evaluator) {
        this.evaluator = evaluator;
    }

    /** The open ones whose status the draft changes, and the merged ones that do not pass under it. It tries at least one. */
    public Results run(Tx tx, DraftedPolicies draft, List<MergeRequest> mergeRequests, Duration time) {
        List<Decision> after = evaluator.under(draft).judgeSome(tx, mergeRequests, time);
        List<MergeRequest> tried = mergeRequests.subList(0, after.size());
        Map<UUID, Status> stored = settledStatuses(tx, tried);
        List<Integer> candidates = IntStream.range(0, tried.size())
                .filter(i -> tried.get(i).isOpen()
                        ? after.get(i).status() != stored.get(tried.get(i).key())
                        : !after.get(i).status().passes())
                .boxed()
                .toList();
        Map<UUID, Decision> before =
                today(tx, candidates.stream().map(tried::get).toList(), stored, time);

        List<Difference> differences = new ArrayList<>();
        for (int i : candidates) {
            MergeRequest mergeRequest = tried.get(i);
            Decision old = before.get(mergeRequest.key());
            if (old == null) {
                return new Results(i, differences);
            }
            if (!mergeRequest.isOpen() || old.status() != after.get(i).status()) {
                differences.add(new Difference(mergeRequest, old, after.get(i)));
            }
        }
        return new Results(tried.size(), differences);
    }

    /** A stored decision that is up to date spares an evaluation. Those that there was no time for have no entry. */
    private Map<UUID, Decision> today(
            Tx tx, List<MergeRequest> mergeRequests, Map<UUID, Status> stored, Duration time) {
        Map<UUID, Decision> decisions = new HashMap<>();
        List<UUID> blocked = new ArrayList<>();
        List<MergeRequest> unsettled = new ArrayList<>();
        for (MergeRequest each : mergeRequests) {
            Status status = stored.get(each.key());
            if (status == null) {
                unsettled.add(each);
            } else if (status.passes()) {
                decisions.put(each.key(), new Decision(status, List.of(), null));
            } else {
                blocked.add(each.key());
            }
        }
        if (!blocked.isEmpty()) {
            Decisions.latest(tx, blocked).forEach((key, decision) -> decisions.put(key, decision.tree()));
        }
        List<Decision> fresh = evaluator.judgeSome(tx, unsettled, time);
        IntStream.range(0, fresh.size())
                .forEach(i -> decisions.put(unsettled.get(i).key(), fresh.get(i)));
        return decisions;
    }

    private static Map<UUID, Status> settledStatuses(Tx tx, List<MergeRequest> mergeRequests) {
        return tx.sql()
                .select(MERGE_REQUESTS.ID, MERGE_REQUESTS.DECISION_STATUS)
                .from(MERGE_REQUESTS)
                .join(PROJECTS)
                .on(PROJECTS.ID.eq(MERGE_REQUESTS.PROJECT_ID))
                .where(
                        SqlArrays.among(
                                MERGE_REQUESTS.ID,
                                mergeRequests.stream().map(MergeRequest::key).toList()),
                        SqlArrays.among(
                                PROJECTS.ID,
                                mergeRequests.stream()
                                        .map(MergeRequest::projectKey)
                                        .collect(toSet())),
                        MergeRequests.OPEN)
                .andNot(Decisions.owed(tx))
                .fetchMap(MERGE_REQUESTS.ID, row -> Status.valueOf(row.value2()));
    }
}
