package dev.countersign.engine;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The findings and licences that one policy is to pass over. */
public final class WaivedItems {
    private static final WaivedItems NONE = new WaivedItems(List.of());
    private static final int MOST_MENTIONED = 3;

    private final List<Waiver> waivers;
    private final Map<String, List<Waiver>> byFinding;

    private WaivedItems(List<Waiver> waivers) {
        this.waivers = waivers;
        this.byFinding = waivers.stream()
                .filter(waiver -> waiver.finding() != null)
                .collect(groupingBy(waiver -> requireNonNull(waiver.finding())));
    }

    public static WaivedItems of(Snapshot snapshot, String policyId, String policyName) {
        List<Waiver> all = Waiver.on(snapshot, policyId, policyName);
        return all.isEmpty()
                ? NONE
                : new WaivedItems(
                        all.stream().filter(waiver -> !waiver.isOfHead()).toList());
    }

    public boolean isEmpty() {
        return waivers.isEmpty();
    }

    /** So that they use up none of a rule's allowance. The merge base keeps them, since that only says what is new. */
    public Snapshot withoutFindings(Snapshot snapshot) {
        return without(snapshot, UnaryOperator.identity());
    }

    /** For a policy that reads the scans itself. A component stays, since the policy may mind more of it than its licence. */
    public Snapshot withoutAny(Snapshot snapshot) {
        return without(
                snapshot,
                component -> new Scans.Dependency(
                        component.name(),
                        component.version(),
                        component.purl(),
                        component.licenses().stream()
                                .filter(license -> !liftsLicense(component.name(), license))
                                .toList()));
    }

    public boolean liftsLicense(@Nullable String component, @Nullable String license) {
        return waivers.stream().anyMatch(waiver -> waiver.counts() && isOf(waiver, component, license));
    }

    /** Sentences, each after a space, about the waivers of these violations. */
    public String remarksOn(List<Violation> violations) {
        return remarks(waiver -> violations.stream()
                .anyMatch(each -> (each.finding() != null && each.id().equals(waiver.finding()))
                        || isOf(waiver, each.component(), each.license())));
    }

    /** The same about the waivers of what the head has. */
    public String remarksOn(Scans.@Nullable Side head) {
        return head == null
                ? ""
                : remarks(waiver -> head.findings().stream()
                                .anyMatch(finding -> finding.id().equals(waiver.finding()))
                        || head.components().stream()
                                .anyMatch(each -> each.licenses().stream()
                                        .anyMatch(license -> isOf(waiver, each.name(), license))));
    }

    private boolean lifts(Finding finding) {
        return byFinding.getOrDefault(finding.id(), List.of()).stream().anyMatch(waiver -> waiver.lifts(finding));
    }

    private String remarks(Predicate<Waiver> bears) {
        List<Waiver> bearing = waivers.stream().filter(bears).toList();
        return bearing.stream()
                        .limit(MOST_MENTIONED)
                        .map(waiver -> " " + waiver.sentence())
                        .collect(joining())
                + (bearing.size() > MOST_MENTIONED
                        ? " And " + Wording.count(bearing.size() - MOST_MENTIONED, "more waiver") + "."
                        : "");
    }

    private static boolean isOf(Waiver waiver, @Nullable String component, @Nullable String license) {
        return waiver.license() != null
                && waiver.license().equalsIgnoreCase(license)
                && (waiver.component() == null || waiver.component().equals(component));
    }

    private Snapshot without(Snapshot snapshot, UnaryOperator<Scans.Dependency> components) {
        if (isEmpty()) {
            return snapshot;
        }
        Scans.Side head = snapshot.scans().source();
        return new Snapshot(
                snapshot.now(),
                snapshot.project(),
                snapshot.users(),
                snapshot.mergeRequest(),
                new Scans(
                        head == null
                                ? null
                                : new Scans.Side(
                                        head.complete(),
                                        head.scanners(),
                                        head.failedScanners(),
                                        head.awaited(),
                                        head.findings().stream()
                                                .filter(finding -> !lifts(finding))
                                                .toList(),
                                        head.components().stream()
                                                .map(components)
                                                .toList(),
                                        head.hasComponentList(),
                                        head.missing()),
                        snapshot.scans().target()),
                snapshot.vulnerabilities().stream()
                        .filter(known -> !lifts(known.finding()))
                        .toList(),
                snapshot.unknown(),
                snapshot.codeowners());
    }
}
