package dev.countersign.engine;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The findings and licences that one policy is to pass over. */
public final class WaivedItems {
    private static final WaivedItems NONE = new WaivedItems(List.of());
    private static final int MOST_MENTIONED = 3;

    private final List<Waiver> waivers;
    private final Set<String> findings;

    private WaivedItems(List<Waiver> waivers) {
        this.waivers = waivers;
        this.findings = waivers.stream()
                .filter(Waiver::counts)
                .flatMap(waiver -> Stream.ofNullable(waiver.finding()))
                .collect(toSet());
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
        return without(snapshot, Stream::of);
    }

    /** For a policy that reads the scans itself. A component whose every licence is waived is left out. */
    public Snapshot withoutAny(Snapshot snapshot) {
        return without(snapshot, component -> {
            List<String> kept = component.licenses().stream()
                    .filter(license -> !liftsLicense(component.name(), license))
                    .toList();
            return kept.isEmpty() && !component.licenses().isEmpty()
                    ? Stream.empty()
                    : Stream.of(new Scans.Dependency(component.name(), component.version(), component.purl(), kept));
        });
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

    private Snapshot without(Snapshot snapshot, Function<Scans.Dependency, Stream<Scans.Dependency>> components) {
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
                                                .filter(finding -> !findings.contains(finding.id()))
                                                .toList(),
                                        head.components().stream()
                                                .flatMap(components)
                                                .toList(),
                                        head.hasComponentList(),
                                        head.missing()),
                        snapshot.scans().target()),
                snapshot.vulnerabilities().stream()
                        .filter(known -> !findings.contains(known.finding().id()))
                        .toList(),
                snapshot.unknown(),
                snapshot.codeowners());
    }
}
