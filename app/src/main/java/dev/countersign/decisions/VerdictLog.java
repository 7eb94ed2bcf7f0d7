package dev.countersign.decisions;

import static java.util.stream.Collectors.joining;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.PlainText;
import dev.countersign.platform.Tx;
import io.micrometer.core.instrument.Metrics;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs and counts each change of a merge request's verdict, once it has committed. The request or the job names the organization. */
final class VerdictLog {
    private static final Logger LOG = LoggerFactory.getLogger(VerdictLog.class);
    private static final int LONGEST_REASON = 1000;

    private VerdictLog() {}

    /** The status before is null for a first decision. */
    static void note(Tx tx, String projectPath, MergeRequest mergeRequest, @Nullable String before, Decision decision) {
        if (decision.status().name().equals(before)) {
            return;
        }
        tx.afterCommit(new Object(), () -> {
            String verdict = Wording.spelling(decision.status());
            Metrics.counter("countersign.verdict.changes", "verdict", verdict).increment();
            if (LOG.isInfoEnabled()) {
                String reference = projectPath + "!" + mergeRequest.number();
                String reason = PlainText.oneLine(reason(decision), LONGEST_REASON);
                LOG.atInfo()
                        .addKeyValue("merge_request", reference)
                        .addKeyValue("sha", mergeRequest.headSha())
                        .addKeyValue("previous_verdict", before == null ? "none" : before.toLowerCase(Locale.ROOT))
                        .addKeyValue("verdict", verdict)
                        .addKeyValue(
                                "enforced_verdict",
                                Wording.spelling(decision.enforced().status()))
                        .addKeyValue("reason", reason)
                        .log("{} is {}. {}", reference, verdict, reason);
            }
        });
    }

    /** What the policies that settled it say. */
    private static String reason(Decision decision) {
        return decision.status() == Status.SKIPPED
                ? "No policy applies."
                : decision.policies().stream()
                        .filter(policy -> policy.status() == decision.status())
                        .map(policy -> policy.name() + ": " + policy.summary())
                        .collect(joining(" "));
    }
}
