package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** One merge request by kim, which lee and max can review, and short ways to write policies for it. */
final class Examples {
    static final Instant NOW = Instant.parse("2026-05-04T12:00:00Z");
    static final Snapshot.ProjectFacts PROJECT = new Snapshot.ProjectFacts(
            300,
            "orbit/gateway",
            "trunk",
            List.of("trunk", "lts/*"),
            List.of(8L),
            List.of(new Snapshot.GroupRef(30, "orbit")),
            false,
            List.of(),
            Map.of());
    static final String ANY_RULE = "{type: any_merge_request, branch_type: protected, commits: any}";
    static final String ASK_LEE = "actions: [{type: require_approval, approvals_required: 1, user_approvers: [lee]}]";

    private Examples() {}

    static ApprovalPolicy policy(String rules, String... keys) {
        return ApprovalPolicy.fromYaml(
                "name: review\nenabled: true\nrules: [" + rules + "]\n" + String.join("\n", keys));
    }

    static BoundPolicy bound(ApprovalPolicy policy, Reference.Binding... bindings) {
        return new BoundPolicy("p", policy, List.of(bindings), false);
    }

    static String scanRule(String scanners, String states, String branches) {
        return "{type: scan_finding, vulnerabilities_allowed: 0, severity_levels: [], scanners: " + scanners
                + ", vulnerability_states: " + states + ", " + branches + "}";
    }

    static Change.Review review(String user, Change.ReviewState state, String sha, String target) {
        return new Change.Review(user, state, NOW, sha, target, "", null, false, null, null, null);
    }

    static Snapshot snapshot(Change.Review... reviews) {
        return snapshot(Scans.NONE, List.of(), reviews);
    }

    static Snapshot snapshot(Scans scans, List<Vulnerability> vulnerabilities, Change.Review... reviews) {
        List<Snapshot.Person> users = List.of(
                new Snapshot.Person(
                        1, "kim", "developer", List.of(), List.of(), List.of(), null, null, List.of(), List.of()),
                new Snapshot.Person(
                        2, "lee", "maintainer", List.of(), List.of(), List.of(), null, null, List.of(), List.of()),
                new Snapshot.Person(
                        3, "max", "maintainer", List.of(), List.of(), List.of(), null, null, List.of(), List.of()));
        List<Change.Commit> commits = List.of(new Change.Commit("b2", List.of(), "kim", "max", null, false, null));
        Change change = new Change(
                1,
                "",
                "",
                null,
                "kim",
                null,
                false,
                "retry",
                "trunk",
                "b2",
                List.of(),
                List.of(),
                commits,
                List.of(reviews),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                Map.of(),
                Map.of(),
                null);
        return new Snapshot(NOW, PROJECT, users, change, scans, vulnerabilities, List.of(), null);
    }
}
