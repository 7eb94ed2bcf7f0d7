package dev.countersign.evidence;

import static java.util.Objects.requireNonNull;

import dev.countersign.decisions.FrozenDecision;
import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Waiver;
import dev.countersign.engine.Wording;
import dev.countersign.evidence.format.EvidenceRecord;
import dev.countersign.evidence.format.Heading;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps each merge with its decision. */
public final class MergeEvidence {
    private MergeEvidence() {}

    public static void record(
            Tx tx,
            Project project,
            MergeRequest merged,
            @Nullable UUID merger,
            boolean breakGlass,
            FrozenDecision frozen) {
        Decision decision = frozen.decision();
        Change change = frozen.change();
        Heading.Merge merge = new Heading.Merge(
                merged.iid(),
                merged.title(),
                change.author(),
                merged.headSha(),
                merged.targetBranch(),
                decision.status(),
                decision.requirements()
                        .flatMap(each -> each.approvedBy().stream())
                        .distinct()
                        .sorted()
                        .toList(),
                Stream.concat(
                                change.waivers().stream().map(Waiver::sentence),
                                change.bypasses().stream()
                                        .map(bypass -> bypass.user() + " asked for a bypass, with the reason "
                                                + Wording.quote(bypass.reason()) + "."))
                        .distinct()
                        .toList());
        Heading heading = new Heading(
                Ids.next(),
                Heading.kindOf(decision),
                requireNonNull(merged.mergedAt()),
                null,
                tx.now(),
                project.fullPath(),
                merger == null ? null : Users.get(tx, merger).username(),
                summary(frozen),
                breakGlass ? Map.of("breakGlass", true) : Map.of(),
                merge);
        Records.add(tx, new EvidenceRecord(heading, frozen.blobs(), frozen), Scopes.in(tx, project.key()));
    }

    private static String summary(FrozenDecision frozen) {
        return switch (frozen.decision().status()) {
            case APPROVED -> "Every policy was satisfied or waived.";
            case SKIPPED -> "No policy applied.";
            case PENDING, REJECTED, ERROR ->
                frozen.objections().isEmpty()
                        ? "Policies that were only observed would have blocked it. "
                                + String.join(" ", frozen.observedObjections())
                        : String.join(" ", frozen.objections());
        };
    }
}
