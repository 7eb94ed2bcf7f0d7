package dev.countersign.scans;

import static dev.countersign.db.Tables.VULNERABILITIES;
import static java.util.stream.Collectors.collectingAndThen;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Vulnerability;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;

/** What has been decided about a project's findings, read once for all its merge requests. */
public final class Triage {
    public static final Triage NONE = new Triage(List.of());

    private final List<TrackedVulnerability> tracked;
    private final Set<UUID> triagers;

    private Triage(List<TrackedVulnerability> tracked) {
        this.tracked = tracked;
        this.triagers = tracked.stream()
                .flatMap(vulnerability -> vulnerability.transitions().stream())
                .map(Transition::userKey)
                .filter(Objects::nonNull)
                .collect(toSet());
    }

    /** A project with no vulnerability has no entry. */
    public static Map<UUID, Triage> of(Tx tx, Collection<UUID> projects) {
        return Vulnerabilities.all(tx, SqlArrays.among(VULNERABILITIES.PROJECT_ID, projects)).stream()
                .collect(groupingBy(TrackedVulnerability::projectKey, collectingAndThen(toList(), Triage::new)));
    }

    /** Those of the authors who have triaged anything. Merge requests with the same answer see the same vulnerabilities. */
    public Set<UUID> triagersAmong(Set<UUID> authors) {
        return authors.stream().filter(triagers::contains).collect(toSet());
    }

    /** The default branch's vulnerabilities, as they are for a merge request by these people. */
    public List<Vulnerability> vulnerabilitiesFor(Set<UUID> authors) {
        return tracked.stream()
                .filter(TrackedVulnerability::onDefaultBranch)
                .map(each -> new Vulnerability(each.finding(), each.stateFor(authors), each.detectedAt()))
                .toList();
    }

    /** The fingerprints that someone other than these people has dismissed. */
    Set<String> dismissedFor(Set<UUID> authors) {
        return tracked.stream()
                .filter(each -> each.isDismissedFor(authors))
                .map(each -> each.finding().id())
                .collect(toSet());
    }
}
