package dev.countersign.waivers;

import dev.countersign.decisions.LiftablePolicies.Liftable;
import dev.countersign.engine.Wording;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The checks that all ways of lifting a policy share. */
final class WaiverInputs {
    private static final int MAX_REASON = 2000;

    private WaiverInputs() {}

    static String reason(String field, String text) {
        if (text.isBlank()) {
            throw RefusalException.invalid("Give a " + field + ".");
        }
        return Inputs.text("The " + field, text.strip(), MAX_REASON);
    }

    /** With none given, as late as it may be. */
    static Instant end(Tx tx, @Nullable Instant wanted, Duration longest) {
        Instant latest = tx.now().plus(longest);
        if (wanted == null) {
            return latest;
        }
        if (!wanted.isAfter(tx.now())) {
            throw RefusalException.invalid("expiresAt must be in the future.");
        }
        if (wanted.isAfter(latest)) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED,
                    "Such a waiver may last at most "
                            + (longest.toDays() > 2
                                    ? Wording.count(longest.toDays(), "day")
                                    : Wording.count(longest.toHours(), "hour"))
                            + ".");
        }
        return wanted.truncatedTo(ChronoUnit.MICROS);
    }

    /** An open one, as the caller has seen it. */
    static MergeRequest mergeRequest(
            Tx tx, Project project, String iid, @Nullable String sha, @Nullable String target) {
        MergeRequest found = MergeRequests.get(tx, project, iid);
        found.requireAsSeen(project, sha, target);
        return found;
    }

    static Liftable policy(List<Liftable> candidates, String idOrName, String where) {
        List<Liftable> found = candidates.stream()
                .filter(each -> each.id().equals(idOrName))
                .findFirst()
                .map(List::of)
                .orElseGet(() -> candidates.stream()
                        .filter(each -> each.name().equals(idOrName))
                        .toList());
        if (found.size() > 1) {
            throw RefusalException.invalid("Several policies are named " + Inputs.quote(idOrName) + ". Give the id: "
                    + Wording.anyOf(found.stream().map(Liftable::id).toList()) + ".");
        }
        if (found.isEmpty()) {
            throw RefusalException.invalid("No policy " + Inputs.quote(idOrName) + " applies to " + where + "."
                    + (candidates.isEmpty()
                            ? ""
                            : " These do: "
                                    + Wording.all(candidates.stream()
                                            .map(each -> Inputs.quote(each.name()))
                                            .toList()) + "."));
        }
        return found.get(0);
    }
}
