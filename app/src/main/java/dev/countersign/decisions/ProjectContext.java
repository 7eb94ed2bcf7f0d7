package dev.countersign.decisions;

import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.scans.ScanVoices;
import dev.countersign.scans.Triage;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/**
 * What all merge requests of a project have in common, read once for all of them.
 *
 * @param strangers those who have had a say here and could be the author of any change: see {@link Strangers}
 */
record ProjectContext(
        Project project,
        Governance governance,
        Snapshot.ProjectFacts facts,
        List<Snapshot.Person> people,
        Blob peopleBlob,
        Triage triage,
        Set<UUID> strangers,
        Map<Set<UUID>, Known> knownByTriagers) {

    /** The default branch's vulnerabilities, and the same as they are stored. */
    record Known(List<Vulnerability> vulnerabilities, Blob blob) {}

    static ProjectContext read(Tx tx, Project project, Governance governance) {
        List<Snapshot.Person> people =
                governance.policies().isEmpty() ? List.of() : ProjectPeople.read(tx, project, governance);
        Triage triage = governance.policies().isEmpty() ? Triage.NONE : Triage.of(tx, project);
        return new ProjectContext(
                project,
                governance,
                Governances.facts(tx, project, governance),
                people,
                Blob.of(people),
                triage,
                Strangers.among(tx, project, ScanVoices.on(project).union(Reviews.givenThroughApi(project))),
                new HashMap<>());
    }

    Known knownFor(Set<UUID> authors) {
        return knownByTriagers.computeIfAbsent(triage.triagersAmong(authors), triagers -> {
            List<Vulnerability> vulnerabilities = triage.vulnerabilitiesFor(triagers);
            return new Known(vulnerabilities, Blob.of(vulnerabilities));
        });
    }

    List<BoundPolicy> policies() {
        return governance.policies().stream().map(Governance.Applied::bound).toList();
    }
}
