package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import dev.countersign.engine.gitlab.AwaitedScans;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.Roster;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.engine.rego.SnapshotNeeds;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.Governance;
import dev.countersign.policies.GovernanceSource;
import dev.countersign.policies.ProjectSettings;
import dev.countersign.scans.ScanVoices;
import dev.countersign.scans.Triage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What all merge requests of a project have in common, read once for all of them.
 *
 * @param readingScans the Rego policies that do
 * @param strangers those who have had a say here and could be the author of any change: see {@link Strangers}
 */
record ProjectContext(
        Project project,
        Governance governance,
        List<BoundPolicy> policies,
        List<RegoSource> readingScans,
        List<RegoSource> enforcedReadingScans,
        Blob policiesBlob,
        Snapshot.ProjectFacts facts,
        Roster roster,
        Blob peopleBlob,
        Triage triage,
        Set<UUID> strangers,
        @Nullable Observed observed,
        @Nullable String policyBotPrefix,
        Map<Set<UUID>, Known> knownByTriagers,
        Map<Scans, Blob> scanBlobs) {

    /** The default branch's vulnerabilities, and the same as they are stored. */
    record Known(List<Vulnerability> vulnerabilities, Blob blob) {}

    /** Only the strangers of a connected project take a query of their own. */
    static Map<UUID, ProjectContext> read(Tx tx, Set<UUID> keys, GovernanceSource governances, FilePolicies files) {
        List<Project> projects = Namespaces.projects(tx, keys);
        Map<UUID, Governance> governance = governances.of(tx, keys);
        List<Project> governed = projects.stream()
                .filter(project -> !requireNonNull(governance.get(project.key()))
                        .policies()
                        .isEmpty())
                .toList();
        Set<UUID> policies = governance.values().stream()
                .flatMap(each -> each.policies().stream())
                .map(Governance.Applied::key)
                .collect(toSet());
        Lineages lineages = new Lineages(tx, projects);
        ProjectSettings facts = new ProjectSettings(tx, projects, lineages);
        ProjectPeople people = new ProjectPeople(tx, governed, lineages, governances.groupsNamedBy(tx, policies));
        Map<UUID, List<RegoSource>> rego = new HashMap<>();
        governance.forEach((key, own) -> rego.put(key, files.rego(tx, own)));
        Stream<UUID> underRego = keys.stream()
                .filter(key -> requireNonNull(rego.get(key)).stream()
                        .anyMatch(source ->
                                SnapshotNeeds.readsScans(source) || SnapshotNeeds.readsVulnerabilities(source)));
        Map<UUID, Triage> triage = Triage.of(
                tx,
                Stream.concat(governed.stream().map(Project::key), underRego)
                        .distinct()
                        .toList());

        Map<UUID, String> botPrefixes = PolicyBotStatus.prefixes(tx, projects);
        Map<UUID, ProjectContext> contexts = new HashMap<>();
        for (Project project : projects) {
            Governance own = requireNonNull(governance.get(project.key()));
            List<Snapshot.Person> persons = own.policies().isEmpty() ? List.of() : people.of(project, own);
            contexts.put(
                    project.key(),
                    new ProjectContext(
                            project,
                            own,
                            own.policies().stream()
                                    .map(Governance.Applied::bound)
                                    .toList(),
                            readingScans(requireNonNull(rego.get(project.key()))),
                            readingScans(files.rego(tx, own.enforced())),
                            Blob.of(own.policies().stream()
                                    .map(DecisionInputs.Policy::of)
                                    .toList()),
                            facts.facts(project, own),
                            new Roster(persons),
                            Blob.of(persons),
                            triage.getOrDefault(project.key(), Triage.NONE),
                            Strangers.among(
                                    tx, project, ScanVoices.on(project).union(Reviews.givenThroughApi(project))),
                            Observed.of(project, own, facts),
                            botPrefixes.get(project.key()),
                            new HashMap<>(),
                            new HashMap<>()));
        }
        return contexts;
    }

    @Nullable
    Observed observedFor(MergeRequest mergeRequest) {
        return observed == null || mergeRequest.targetRule() == null
                ? observed
                : observed.protecting(mergeRequest.targetBranch());
    }

    AwaitedScans awaitedScans(Snapshot withoutScans) {
        // A scanner that only an observed policy names must not keep an enforced one waiting.
        if (observed != null) {
            AwaitedScans ofEnforced = awaited(observed.enforcedAmong(policies), enforcedReadingScans, withoutScans);
            if (!enforcedReadingScans.isEmpty() || !ofEnforced.equals(AwaitedScans.of(List.of(), withoutScans))) {
                return ofEnforced;
            }
        }
        return awaited(policies, readingScans, withoutScans);
    }

    /** Changes that add no finding and no component have the same scans, which are then hashed once. */
    Blob blobOf(Scans scans) {
        return scanBlobs.computeIfAbsent(scans, Blob::of);
    }

    Known knownFor(Set<UUID> authors) {
        return knownByTriagers.computeIfAbsent(triage.triagersAmong(authors), triagers -> {
            List<Vulnerability> vulnerabilities = triage.vulnerabilitiesFor(triagers);
            return new Known(vulnerabilities, Blob.of(vulnerabilities));
        });
    }

    private static List<RegoSource> readingScans(List<RegoSource> rego) {
        return rego.stream().filter(SnapshotNeeds::readsScans).toList();
    }

    private static AwaitedScans awaited(List<BoundPolicy> policies, List<RegoSource> readingScans, Snapshot snapshot) {
        AwaitedScans ofRules = AwaitedScans.of(policies, snapshot);
        return readingScans.isEmpty()
                ? ofRules
                : ofRules.andEverything(readingScans.stream().anyMatch(SnapshotNeeds::readsComponents));
    }
}
