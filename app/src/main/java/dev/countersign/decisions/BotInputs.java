package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Change;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotGate;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.Directory;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The policy-bot files that decide one merge request, and the facts that only they look at.
 *
 * @param repository as {@code owner/name} on its host
 * @param codeOwnersHash null when the target has no CODEOWNERS, or no file asks
 * @param unread as unknown, but only because their first reading is still to come
 */
record BotInputs(
        List<File> files,
        String repository,
        Map<String, Snapshot.Property> properties,
        @Nullable String codeOwnersHash,
        List<Snapshot.Fact> unknown,
        List<Snapshot.Fact> unread,
        boolean passesWhenSkipped) {

    static final String OWN_ID = "repository-policy";

    /** Or the file could never be mended, since the host holds its administrators to our status too. */
    private static final BotPolicy MENDING = BotPolicy.fromChecked("""
            policy: {approval: [mend the policy file]}
            approval_rules:
              - name: mend the policy file
                options: {allow_contributor: true, invalidate_on_push: true}
                requires: {count: 1, permissions: [admin]}
            """);

    enum Source {
        /** In a policy project. */
        LISTED,
        /** Found by the repository's own lookup. */
        OWN,
        /** That lookup fails, and the change touches nothing but the file that it starts at. */
        MENDING,
        UNREADABLE
    }

    /**
     * One file.
     *
     * @param text its checksum; for an unreadable one, what is wrong
     * @param groups the number of each team that it or CODEOWNERS names, by the {@link Directory#key} of the name
     * @param heldName as {@link Governance.Listed} has it
     */
    record File(
            String id,
            String name,
            Source source,
            String text,
            String directoryHash,
            Map<String, Long> groups,
            @Nullable String heldName) {
        List<Long> numbersOf(List<String> teams) {
            return teams.stream()
                    .map(Directory::key)
                    .map(groups::get)
                    .filter(Objects::nonNull)
                    .toList();
        }
    }

    /** The gate is null for a file that cannot be read. */
    record Ruled(File file, @Nullable BotGate gate, BotGate.Ruling ruling) {}

    List<Ruled> rule(Snapshot snapshot, BotSources sources) {
        return files.stream().map(file -> rule(file, snapshot, sources)).toList();
    }

    private Ruled rule(File file, Snapshot snapshot, BotSources sources) {
        return switch (file.source()) {
            case UNREADABLE -> unreadable(file, file.text());
            case MENDING -> rule(file, MENDING, /* warnOnly= */ false, snapshot, sources);
            case OWN -> rule(file, sources.own(file.text()), /* warnOnly= */ false, snapshot, sources);
            case LISTED -> {
                ListedPolicy listed = sources.listed(file.text());
                yield listed.policy() == null
                        ? unreadable(file, listed.text())
                        : rule(file, listed.policy(), listed.listing().warnOnly(), snapshot, sources);
            }
        };
    }

    private Ruled rule(File file, BotPolicy policy, boolean warnOnly, Snapshot snapshot, BotSources sources) {
        BotGate gate = new BotGate(
                file.id(), file.name(), policy, sources.directory(file.directoryHash()), warnOnly, passesWhenSkipped);
        Change change = snapshot.mergeRequest();
        BotGate.Ruling present = gate.rule(view(snapshot, repository, change, sources));
        Change underHeldName = file.source() == Source.LISTED ? underHeldName(snapshot) : change;
        if (file.heldName() == null && underHeldName.targetBranch().equals(change.targetBranch())) {
            return new Ruled(file, gate, waitingFor(present));
        }
        // A rename on the host must not loosen a group's policy. Rules that are meant for the new name apply as well.
        BotGate.Ruling held =
                gate.rule(view(snapshot, requireNonNullElse(file.heldName(), repository), underHeldName, sources));
        boolean presentIsWorse = requireNonNull(present.outcome().tree()).status() != Status.SKIPPED
                && present.outcome().status().compareTo(held.outcome().status()) < 0;
        return new Ruled(file, gate, waitingFor(presentIsWorse ? present : held));
    }

    private Snapshot view(Snapshot snapshot, String name, Change change, BotSources sources) {
        Snapshot.ProjectFacts project = snapshot.project();
        return new Snapshot(
                snapshot.now(),
                new Snapshot.ProjectFacts(
                        project.id(),
                        name,
                        project.defaultBranch(),
                        project.protectedBranches(),
                        project.complianceFrameworks(),
                        project.groups(),
                        project.archived(),
                        project.heldBranches(),
                        properties),
                List.of(),
                change,
                Scans.NONE,
                List.of(),
                Stream.of(snapshot.unknown(), unknown, unread)
                        .flatMap(List::stream)
                        .toList(),
                codeOwnersHash == null ? null : sources.text(codeOwnersHash));
    }

    /** Facts that are on their way are no fault of anyone's. */
    private BotGate.Ruling waitingFor(BotGate.Ruling ruling) {
        PolicyOutcome outcome = ruling.outcome();
        if (unread.isEmpty()
                || outcome.status() != Status.ERROR
                || !outcome.errors().stream().allMatch(error -> error.code() == EvaluationError.Code.FACTS_UNKNOWN)) {
            return ruling;
        }
        String summary = "Waiting for the "
                + Wording.all(unread.stream().map(Wording::spelling).toList()) + " to be read from the host.";
        return new BotGate.Ruling(
                new PolicyOutcome(
                        outcome.id(),
                        outcome.name(),
                        Status.PENDING,
                        summary,
                        List.of(),
                        List.of(),
                        List.of(),
                        outcome.warnOnly(),
                        outcome.wantsComment(),
                        outcome.tree()),
                List.of(),
                List.of());
    }

    private static Change underHeldName(Snapshot snapshot) {
        Change change = snapshot.mergeRequest();
        return snapshot.project().heldBranches().stream()
                .filter(held -> held.name().equals(change.targetBranch()))
                .findFirst()
                .map(held -> change.asIfInto(held.formerName(), held.name()))
                .orElse(change);
    }

    private static Ruled unreadable(File file, String reason) {
        return new Ruled(
                file,
                null,
                new BotGate.Ruling(PolicyOutcome.unreadable(file.id(), file.name(), reason), List.of(), List.of()));
    }
}
