package dev.countersign.web.pages;

import dev.countersign.engine.Status;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/**
 * What the page of a merge request or a run says first.
 *
 * @param steps what has to happen next, or else what is worth knowing
 */
record Verdict(String tone, String headline, List<String> steps) {
    private static final int MOST_STEPS = 3;
    private static final String UNEVALUATED = "Blocked: a policy cannot be evaluated";
    private static final Verdict OWED = new Verdict(
            "plain", "Deciding again", List.of("Something has changed since it passed. Wait for the new decision."));

    static Verdict of(JsonNode mergeRequest) {
        JsonNode decision = mergeRequest.path("decision");
        String status = decision.path("enforcedStatus").asString();
        boolean passes = Status.valueOf(status).passes();
        String state = mergeRequest.path("state").asString();
        if (!state.equals("OPENED")) {
            return new Verdict(
                    "plain",
                    Ui.words(state),
                    List.of(passes ? "Its last decision was a pass." : "Its last decision was a block."));
        }
        if (passes && decision.path("stale").asBoolean()) {
            return OWED;
        }
        if (passes) {
            String why =
                    status.equals("SKIPPED") ? "No enforced policy applies." : "Every enforced policy is satisfied.";
            return new Verdict(
                    "good",
                    "Ready to merge",
                    decision.at("/blocking/count").asInt() == 0
                            ? List.of(why)
                            : List.of(why, "A policy that is only observed would block it."));
        }
        String headline = switch (status) {
            case "ERROR" -> UNEVALUATED;
            case "REJECTED" -> "Blocked: rejected";
            default -> "Blocked";
        };
        List<String> steps = decision.at("/blocking/nodes")
                .valueStream()
                .filter(policy -> !policy.path("observed").asBoolean())
                .map(policy -> policy.path("summary").asString() + " ("
                        + policy.path("name").asString() + ")")
                .toList();
        return new Verdict(
                Ui.tone(status),
                headline,
                steps.size() <= MOST_STEPS
                        ? steps
                        : Stream.concat(
                                        steps.stream().limit(MOST_STEPS),
                                        Stream.of("More policies block it, as listed below."))
                                .toList());
    }

    static Verdict ofRun(JsonNode run, boolean waiting) {
        String status = run.at("/decision/status").asString();
        List<String> reasons = run.at("/decision/reasons")
                .valueStream()
                .map(JsonNode::asString)
                .toList();
        String state = run.path("state").asString();
        if (status.equals("REJECTED")) {
            return new Verdict("bad", "Rejected", reasons);
        }
        if (!waiting) {
            return new Verdict(Ui.tone(state), Ui.words(state), List.of("It takes no more reviews."));
        }
        if (!Status.valueOf(status).passes()) {
            return new Verdict(Ui.tone(status), status.equals("ERROR") ? UNEVALUATED : "Waiting for reviews", reasons);
        }
        return run.path("decisionOwed").asBoolean()
                ? OWED
                : new Verdict(
                        "good",
                        status.equals("SKIPPED") ? "No policy is attached" : "Approved",
                        List.of(state.equals("QUEUED") ? "Its pipeline can start it." : "Its pipeline can go ahead."));
    }
}
