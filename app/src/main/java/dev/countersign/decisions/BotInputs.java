package dev.countersign.decisions;

import dev.countersign.engine.Change;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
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
 */
record BotInputs(
        List<File> files,
        String repository,
        Map<String, Snapshot.Property> properties,
        @Nullable String codeOwnersHash,
        List<Snapshot.Fact> unknown,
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
     */
    record File(String id, String name, Source source, String text, String directoryHash, Map<String, Long> groups) {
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
        Snapshot.ProjectFacts project = snapshot.project();
        return new Ruled(
                file,
                gate,
                gate.rule(new Snapshot(
                        snapshot.now(),
                        new Snapshot.ProjectFacts(
                                project.id(),
                                repository,
                                project.defaultBranch(),
                                project.protectedBranches(),
                                project.complianceFrameworks(),
                                project.groups(),
                                project.archived(),
                                project.heldBranches(),
                                properties),
                        List.of(),
                        file.source() == Source.LISTED ? underHeldName(snapshot) : snapshot.mergeRequest(),
                        Scans.NONE,
                        List.of(),
                        Stream.concat(snapshot.unknown().stream(), unknown.stream())
                                .toList(),
                        codeOwnersHash == null ? null : sources.text(codeOwnersHash))));
    }

    /** Renaming a branch on the host must not get it out from under a group's {@code targets_branch}. */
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
