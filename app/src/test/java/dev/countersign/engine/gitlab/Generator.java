package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Policies and merge requests drawn from a small world, so that they often bear on each other. */
final class Generator {
    private final Random random;

    Generator(long seed) {
        random = new Random(seed);
    }

    BoundPolicy policy(String id) {
        String settings = some(PolicySettings.Restriction.values()).stream()
                .map(key -> Wording.spelling(key) + ": true")
                .collect(Collectors.joining(", ", "{", "}"));
        return new BoundPolicy(
                id,
                Examples.policy(
                        rule() + one("", ", " + rule()),
                        "actions: " + some(action(), action()),
                        "approval_settings: " + one("{}", settings),
                        "fallback_behavior: {fail: " + one("open", "closed") + "}",
                        "enforcement_type: " + one("enforce", "enforce", "warn"),
                        "bypass_settings: {roles: " + some("maintainer") + "}",
                        "policy_tuning: {scan_categories: " + one("{}", "{api: [api/]}") + "}"),
                List.of(),
                false);
    }

    Snapshot snapshot() {
        Snapshot plain = Examples.snapshot();
        Change change = new Change(
                1,
                "",
                "",
                null,
                "kim",
                null,
                false,
                "retry",
                one("trunk", "lts/1"),
                "b2",
                List.of(),
                List.of(new Change.ChangedFile(one("api/a", "web/a"), Change.FileStatus.ADDED, null, 1, 0)),
                plain.mergeRequest().commits(),
                some(review("kim"), review("lee"), review("max")),
                List.of(),
                some(new Change.Bypass(one("1", "2", "review"), one("kim", "lee"), "urgent", null, null)),
                List.of(),
                List.of(),
                Map.of(),
                Map.of(),
                "p2");
        return new Snapshot(
                plain.now(),
                plain.project(),
                plain.users(),
                change,
                new Scans(side(), random.nextBoolean() ? side() : null),
                some(new Vulnerability(finding("a"), Vulnerability.State.DETECTED, plain.now())),
                random.nextInt(8) == 0 ? some(Snapshot.Fact.values()) : List.of(),
                null);
    }

    <T> List<T> shuffled(List<T> items) {
        List<T> copy = new ArrayList<>(items);
        Collections.shuffle(copy, random);
        return copy;
    }

    private String rule() {
        String branches = one("branch_type: protected", "branch_type: default");
        return one(
                "{type: any_merge_request, commits: " + one("any", "unsigned") + ", " + branches + "}",
                Examples.scanRule(
                        some("sast", "dast").toString(),
                        some("new_needs_triage", "detected").toString(),
                        branches),
                "{type: license_finding, licenses: {" + one("allowed", "denied") + ": [{name: MIT}]}, license_states: ["
                        + one("newly_detected", "detected", "newly_detected, detected") + "], " + branches + "}");
    }

    private String action() {
        return "{type: require_approval, approvals_required: " + random.nextInt(3) + ", user_approvers: ["
                + one("kim", "lee, max", "kim, lee, max") + "]}";
    }

    private Change.Review review(String user) {
        return new Change.Review(
                user,
                Change.ReviewState.APPROVED,
                Examples.NOW,
                one("b1", "b2"),
                null,
                "",
                null,
                random.nextBoolean(),
                one("p1", "p2"),
                null,
                null);
    }

    private Scans.Side side() {
        return new Scans.Side(
                random.nextInt(8) > 0,
                some(ScannerType.SAST, ScannerType.DAST),
                List.of(),
                List.of(),
                some(finding("a"), finding("b")),
                some(new Scans.Dependency("lib", "1", null, some("MIT", "ISC"))),
                random.nextInt(4) > 0,
                some(new Scans.Missing(ScannerType.SAST, "semgrep", "api")));
    }

    private static Finding finding(String id) {
        return new Finding(
                id,
                ScannerType.SAST,
                Severity.HIGH,
                null,
                null,
                null,
                List.of(),
                false,
                false,
                false,
                null,
                null,
                false,
                false);
    }

    private String one(String... options) {
        return options[random.nextInt(options.length)];
    }

    @SafeVarargs
    private <T> List<T> some(T... options) {
        return Stream.of(options).filter(option -> random.nextBoolean()).toList();
    }
}
