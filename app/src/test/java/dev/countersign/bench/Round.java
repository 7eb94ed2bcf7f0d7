package dev.countersign.bench;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/**
 * The times of one new policy, which every merge request fails, and of one reorder. A wrong result ends the benchmark.
 *
 * @param previewed until a preview of it has finished
 * @param inForce until the mutation has answered
 * @param stored from the same start, until the last decision is committed
 */
record Round(
        Duration previewed,
        Duration inForce,
        Duration stored,
        List<Duration> liveHere,
        List<Duration> liveElsewhere,
        Duration reorder) {
    static final int LIVE_EVENTS_PER_SECOND = 5;

    private static final int SAMPLE = 100;
    private static final String NAME = "A release manager approves";
    private static final String NEW_POLICY = """
              - name: %s
                enabled: true
                rules: [{type: any_merge_request, branch_type: protected, commits: any}]
                actions: [{type: require_approval, approvals_required: 1, group_approvers: [governance/release]}]
            """.formatted(NAME);

    static Round run(Subject subject, Subject neighbour) throws Exception {
        List<String> policies = new ArrayList<>(Subject.standingPolicies());
        policies.add(NEW_POLICY);
        Duration previewed = PreviewRound.run(subject, neighbour, policies);
        subject.database().rest();
        requireAll(subject, "APPROVED");

        LiveEvents here = new LiveEvents(subject, LIVE_EVENTS_PER_SECOND);
        LiveEvents elsewhere = new LiveEvents(neighbour, LIVE_EVENTS_PER_SECOND);
        long start = System.nanoTime();
        subject.write(policies);
        Duration inForce = since(start);
        check(
                !mergeRequest(subject, subject.projects() - 1, 1)
                        .at("/mergeCheck/allowed")
                        .asBoolean(),
                "mergeCheck refuses as soon as the mutation has answered");
        subject.awaitDecisions();
        Duration stored = since(start);
        List<Duration> liveHere = here.stop();
        List<Duration> liveElsewhere = elsewhere.stop();

        requireAll(subject, "PENDING");
        requireLinkedEverywhere(subject);
        requireSampleAgrees(subject);
        // The only way to a host is through a connection.
        check(subject.database().count("host_connections") == 0, "no host can have been read");
        return new Round(previewed, inForce, stored, liveHere, liveElsewhere, reorder(subject, policies));
    }

    /** Takes the new policy away again. */
    static void undo(Subject subject) throws Exception {
        subject.write(Subject.standingPolicies());
        subject.awaitDecisions();
    }

    static void check(boolean holds, String claim) {
        if (!holds) {
            throw new IllegalStateException("It is not true that " + claim + ".");
        }
    }

    /** The median of five, since it takes milliseconds. */
    private static Duration reorder(Subject subject, List<String> policies) throws Exception {
        String before = rowVersions(subject);
        List<Duration> times = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            Collections.rotate(policies, 1);
            long start = System.nanoTime();
            subject.write(policies);
            times.add(since(start));
        }
        subject.awaitDecisions();
        check(before.equals(rowVersions(subject)), "a reorder writes no link, project, merge request or decision");
        return times.stream().sorted().toList().get(2);
    }

    /** Any insert, update or delete changes it, since a row that is written gets its transaction's id. */
    private static String rowVersions(Subject subject) throws SQLException {
        StringBuilder versions = new StringBuilder();
        for (String table : List.of("policy_project_links", "projects", "merge_requests", "decisions")) {
            versions.append(subject.database()
                    .value(
                            String.class,
                            "select count(*) || ' ' || sum(xmin::text::bigint) || ' ' from " + table
                                    + " where organization_id = ?",
                            subject.key()));
        }
        return versions.toString();
    }

    private static void requireAll(Subject subject, String status) throws SQLException {
        long found = subject.decided(status);
        check(found == subject.mergeRequests(), "all merge requests are " + status + ": " + found + " are");
    }

    private static void requireLinkedEverywhere(Subject subject) throws SQLException {
        long links = subject.database()
                .count(
                        "policy_project_links l join policies p on p.id = l.policy_id where l.organization_id = ? and p.name = ?",
                        subject.key(),
                        NAME);
        check(links == subject.projects(), "the new policy is linked to every project");
    }

    /** A {@code mergeCheck} evaluates afresh, and would store a decision that differed in any way. */
    private static void requireSampleAgrees(Subject subject) throws Exception {
        long before = subject.database().count("decisions where organization_id = ?", subject.key());
        Dice dice = new Dice(SAMPLE);
        for (int i = 0; i < SAMPLE; i++) {
            JsonNode found = mergeRequest(
                    subject,
                    dice.between(0, subject.projects() - 1),
                    dice.between(1, Estate.MERGE_REQUESTS_PER_PROJECT));
            List<String> objections = found.at("/decision/policies/nodes")
                    .valueStream()
                    .filter(policy -> policy.get("status").asString().equals("PENDING"))
                    .map(policy -> policy.get("name").asString() + ": "
                            + policy.get("summary").asString())
                    .toList();
            List<String> reasons = found.at("/mergeCheck/reasons")
                    .valueStream()
                    .map(JsonNode::asString)
                    .toList();
            check(reasons.size() == 1 && reasons.equals(objections), "the stored decision equals mergeCheck: " + found);
        }
        check(
                before == subject.database().count("decisions where organization_id = ?", subject.key()),
                "a fresh evaluation finds nothing new to store");
    }

    private static JsonNode mergeRequest(Subject subject, int project, int iid) throws Exception {
        String query = "{ project(fullPath: \"" + Estate.pathOf(project) + "\") { mergeRequest(iid: \"" + iid
                + "\") { %s } } }";
        String head = subject.owner()
                .send(query.formatted("headSha"), Map.of())
                .findValue("headSha")
                .asString();
        String selection = "decision { policies(first: 30) { nodes { name status summary } } } mergeCheck(sha: \""
                + head + "\") { allowed reasons }";
        return subject.owner().send(query.formatted(selection), Map.of()).at("/project/mergeRequest");
    }

    private static Duration since(long start) {
        return Duration.ofNanos(System.nanoTime() - start);
    }
}
