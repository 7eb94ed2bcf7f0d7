package dev.countersign.decisions;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Waiving;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.engine.gitlab.Roster;
import dev.countersign.platform.limits.Deadline;
import dev.countersign.policies.Governance;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jooq.exception.DataAccessException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What all of a merge request's policies say together, whatever their dialect. */
record Verdict(Decision decision, List<FileRuling> rulings) {
    /** The id of the outcome that stands for all when they could not be reached. */
    static final String OUR_FAULT = "internal";

    private static final Logger LOG = LoggerFactory.getLogger(Verdict.class);

    static Verdict reach(
            List<BoundPolicy> policies,
            List<Governance.Unreadable> unreadable,
            Snapshot snapshot,
            Roster roster,
            @Nullable FileInputs files,
            FileSources sources,
            @Nullable Observed observed) {
        List<PolicyOutcome> outcomes = new ArrayList<>();
        unreadable.forEach(
                file -> outcomes.add(PolicyOutcome.unreadable(file.id(), file.policyProjectPath(), file.reason())));
        try {
            Decision together = GitLabEngine.evaluate(policies, snapshot, roster);
            Decision decision = observed == null ? together : observed.apart(together, policies, snapshot, roster);
            List<FileRuling> rulings = files == null ? List.of() : files.rule(snapshot, sources);
            outcomes.addAll(decision.policies());
            rulings.forEach(each -> outcomes.add(each.outcome()));
            return new Verdict(finish(Decision.of(outcomes, decision.recheckAt()), snapshot, observed), rulings);
        } catch (DataAccessException | Deadline.PassedException e) {
            // The transaction is lost or its time is up, so the whole batch has to be tried again.
            throw e;
        } catch (RuntimeException e) {
            // A fault of ours blocks this one merge request, and holds up no other in its batch.
            LOG.error(
                    "Could not evaluate {}!{}",
                    snapshot.project().path(),
                    snapshot.mergeRequest().number(),
                    e);
            outcomes.add(PolicyOutcome.unreadable(
                    OUR_FAULT, "Countersign", "The policies could not be evaluated. The server's log has the cause."));
            return new Verdict(finish(Decision.of(outcomes, null), snapshot, observed), List.of());
        }
    }

    /** When some Rego policy could say otherwise with no new fact. */
    Stream<Duration> rechecksIn() {
        return rulings.stream()
                .flatMap(each -> Stream.ofNullable(each.rego()))
                .flatMap(rego -> Stream.ofNullable(rego.recheckIn()));
    }

    private static Decision finish(Decision plain, Snapshot snapshot, @Nullable Observed observed) {
        Decision waived = Waiving.over(plain, snapshot);
        return observed == null ? waived : observed.mark(waived);
    }
}
