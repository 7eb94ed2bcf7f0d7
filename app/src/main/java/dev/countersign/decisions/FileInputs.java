package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Warning;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotGate;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.engine.rego.MergeRequestGate;
import dev.countersign.engine.rego.RegoPolicy;
import dev.countersign.engine.rego.RegoSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The policy-bot and Rego files that decide one merge request, and the facts that only they look at.
 *
 * @param repository as {@code owner/name} on its host
 * @param codeOwnersHash null when the target has no CODEOWNERS, or no file asks
 * @param unread as unknown, but only because their first reading is still to come
 */
record FileInputs(
        List<File> files,
        String repository,
        Map<String, Snapshot.Property> properties,
        @Nullable String codeOwnersHash,
        List<Snapshot.Fact> unknown,
        List<Snapshot.Fact> unread,
        boolean passesWhenSkipped) {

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

    /** Every blob that it names. */
    Stream<String> hashes() {
        return Stream.concat(
                Stream.ofNullable(codeOwnersHash),
                files.stream()
                        .flatMap(file -> file.source() == Source.LISTED || file.source() == Source.OWN
                                ? Stream.of(file.directoryHash(), file.text())
                                : Stream.of(file.directoryHash())));
    }

    List<FileRuling> rule(Snapshot snapshot, FileSources sources) {
        return files.stream()
                .map(file -> rule(file, snapshot, sources).waitingFor(unread))
                .toList();
    }

    private FileRuling rule(File file, Snapshot snapshot, FileSources sources) {
        Change change = snapshot.mergeRequest();
        return switch (file.source()) {
            case UNREADABLE -> FileRuling.unreadable(file, file.text());
            case MENDING -> ruleBot(file, MENDING, view(snapshot, repository, change, List.of(), sources), sources);
            case OWN ->
                ruleBot(
                        file,
                        sources.own(file.text()),
                        view(snapshot, repository, change, List.of(), sources),
                        sources);
            case LISTED -> {
                ListedPolicy listed = sources.listed(file.text());
                yield listed.fault(file.groups().keySet())
                        .map(fault -> FileRuling.unreadable(file, fault))
                        .orElseGet(() -> underEachName(file, listed, snapshot, sources)
                                .under(
                                        new Warning(
                                                listed.listing().warnOnly(),
                                                sources.directory(file.directoryHash())
                                                        .people()),
                                        snapshot));
            }
        };
    }

    /** A rename on the host must not loosen a group's policy. Rules that are meant for the new name apply as well. */
    private FileRuling underEachName(File file, ListedPolicy listed, Snapshot snapshot, FileSources sources) {
        Change change = snapshot.mergeRequest();
        FileRuling present = ruleListed(file, listed, snapshot, repository, change, sources);
        Change underHeldName = underHeldName(snapshot);
        if (file.heldName() == null && underHeldName.targetBranch().equals(change.targetBranch())) {
            return present;
        }
        FileRuling held = ruleListed(
                file, listed, snapshot, requireNonNullElse(file.heldName(), repository), underHeldName, sources);
        return !present.isSkipped()
                        && present.outcome().status().compareTo(held.outcome().status()) < 0
                ? present
                : held;
    }

    private FileRuling ruleListed(
            File file, ListedPolicy listed, Snapshot snapshot, String name, Change change, FileSources sources) {
        RegoSource rego = listed.rego();
        if (rego == null) {
            return ruleBot(
                    file, requireNonNull(listed.policy()), view(snapshot, name, change, List.of(), sources), sources);
        }
        List<Snapshot.Person> people = sources.directory(file.directoryHash()).people().stream()
                .map(person -> new Snapshot.Person(
                        person.id(),
                        person.username(),
                        person.permission() == null ? null : person.permission().role(),
                        List.of(),
                        List.of(),
                        List.of(),
                        person.barredBecause(),
                        person.permission(),
                        List.of(),
                        listed.teamsOf(person)))
                .toList();
        Snapshot view = view(snapshot, name, change, people, sources);
        return FileRuling.of(
                file,
                MergeRequestGate.rule(new RegoPolicy(file.id(), file.name(), rego, sources.program(rego)), view),
                view);
    }

    private FileRuling ruleBot(File file, BotPolicy policy, Snapshot view, FileSources sources) {
        return FileRuling.of(
                file,
                new BotGate(file.id(), file.name(), policy, sources.directory(file.directoryHash()), passesWhenSkipped)
                        .rule(view),
                view);
    }

    private Snapshot view(
            Snapshot snapshot, String name, Change change, List<Snapshot.Person> people, FileSources sources) {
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
                people,
                change,
                snapshot.scans(),
                snapshot.vulnerabilities(),
                Stream.of(snapshot.unknown(), unknown, unread)
                        .flatMap(List::stream)
                        .toList(),
                codeOwnersHash == null ? null : sources.text(codeOwnersHash));
    }

    private static Change underHeldName(Snapshot snapshot) {
        Change change = snapshot.mergeRequest();
        return snapshot.project().heldBranches().stream()
                .filter(held -> held.name().equals(change.targetBranch()))
                .findFirst()
                .map(held -> change.asIfInto(held.formerName(), held.name()))
                .orElse(change);
    }
}
