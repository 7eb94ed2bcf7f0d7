package dev.countersign.web.pages;

import static java.util.stream.Collectors.toCollection;

import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.JsonNode;

/**
 * What the page of a merge request or a run says first.
 *
 * @param steps what has to happen next, or else what is worth knowing
 */
record Verdict(String tone, String headline, List<String> steps) {

    private static final String UNEVALUATED = "Blocked: a policy cannot be evaluated";
    private static final Verdict OWED = new Verdict(
            "plain", "Deciding again", List.of("Something has changed since it passed. Wait for the new decision."));

    /** The sharers are the other open merge requests with the same head. */
    static Verdict of(JsonNode mergeRequest, List<JsonNode> sharers) {
        JsonNode decision = mergeRequest.path("decision");
        String status = decision.path("enforcedStatus").asString();
        String state = mergeRequest.path("state").asString();
        if (!state.equals("OPENED")) {
            return new Verdict(
                    "plain",
                    Ui.words(state),
                    List.of(passes(mergeRequest) ? "Its last decision was a pass." : "Its last decision was a block."));
        }
        if (mergeRequest.at("/project/archived").asBoolean(false)) {
            return new Verdict("wait", "Blocked", List.of("The project is archived."));
        }
        if (passes(mergeRequest)) {
            return decision.path("stale").asBoolean() ? OWED : passing(mergeRequest, sharers);
        }
        String headline = switch (status) {
            case "ERROR" -> UNEVALUATED;
            case "REJECTED" -> "Blocked: rejected";
            default -> "Blocked";
        };
        JsonNode reasons = decision.path("reasons");
        List<String> steps = reasons.path("nodes")
                .valueStream()
                .map(policy -> policy.path("summary").asString() + " ("
                        + policy.path("name").asString() + ")")
                .collect(toCollection(ArrayList::new));
        if (reasons.path("count").asInt() > steps.size()) {
            steps.add("More policies block it, as listed below.");
        }
        return new Verdict(Ui.tone(status), headline, steps);
    }

    private static Verdict passing(JsonNode mergeRequest, List<JsonNode> sharers) {
        List<String> blocked = sharers.stream()
                .filter(other -> other.path("targetBranch").equals(mergeRequest.path("targetBranch")) && !passes(other))
                .map(other -> "!" + other.path("iid").asString())
                .toList();
        if (!blocked.isEmpty() && mergeRequest.at("/project/connected").asBoolean(false)) {
            return new Verdict(
                    "wait",
                    "Blocked by another merge request",
                    List.of("Its own policies pass, but it shares its status with " + Wording.all(blocked)
                            + ". Have that approved, or close it."));
        }
        List<String> remarks = new ArrayList<>();
        if (mergeRequest.at("/decision/enforcedStatus").asString().equals("SKIPPED")) {
            remarks.add("No enforced policy applies.");
        } else {
            remarks.add(
                    mergeRequest.at("/inForce/count").asInt() == 0
                            ? "Every enforced policy is satisfied."
                            : "Every enforced policy is satisfied or waived. The waivers are listed below.");
        }
        if (mergeRequest.at("/decision/blocking/count").asInt() > 0) {
            remarks.add("A policy that is only observed would block it.");
        }
        return new Verdict("good", "Ready to merge", remarks);
    }

    private static boolean passes(JsonNode mergeRequest) {
        return Status.valueOf(mergeRequest.at("/decision/enforcedStatus").asString())
                .passes();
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
                        List.of(
                                run.path("heldBackBy").isObject()
                                        ? "It waits only for an earlier run."
                                        : "Its pipeline can go ahead."));
    }
}
