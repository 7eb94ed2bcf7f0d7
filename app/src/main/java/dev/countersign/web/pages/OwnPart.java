package dev.countersign.web.pages;

import dev.countersign.access.Caller;
import dev.countersign.engine.Status;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * Where the visitor stands on a merge request.
 *
 * @param review the state of their latest review, or an empty string
 * @param approved whether that is an approval of the head, and another would add nothing
 * @param needsLogin whether their approval would count for more after a fresh login
 * @param advice what their approval would do
 */
record OwnPart(String review, boolean approved, boolean needsLogin, String advice) {
    /** The suppositions are the decisions that the visitor's approval would bring, as they are and after a fresh login. */
    static OwnPart of(Caller caller, JsonNode mergeRequest, JsonNode suppositions) {
        JsonNode latest = mergeRequest
                .at("/reviews/nodes")
                .valueStream()
                .filter(review -> review.at("/user/username").asString().equals(caller.label())
                        && !review.path("state").asString().equals("COMMENTED"))
                .reduce(MissingNode.getInstance(), (earlier, later) -> later);
        String review = latest.path("state").asString("");
        boolean ofHead = review.equals("APPROVED") && latest.path("sha").equals(mergeRequest.path("headSha"));
        if (!suppositions.has("fresh")) {
            return new OwnPart(review, ofHead, /* needsLogin= */ false, "");
        }
        int best = left(suppositions.path("fresh"));
        boolean helps = best < mergeRequest.path("approvalsLeft").asInt();
        boolean needsLogin = helps
                && best < left(suppositions.path("plain"))
                && !caller.credential().freshLogin();
        String advice;
        if (needsLogin) {
            advice = "A policy counts your approval only just after you have logged in at an identity provider.";
        } else if (helps) {
            advice = Status.valueOf(suppositions
                                    .at("/fresh/decision/enforcedStatus")
                                    .asString())
                            .passes()
                    ? "Your approval is all that it needs."
                    : "Your approval counts, and more is needed.";
        } else {
            advice = suppositions.path("fresh").findParents("reason").stream()
                    .filter(discarded -> discarded.path("username").asString().equals(caller.label()))
                    .map(discarded -> "Your approval does not count: " + caller.label() + " "
                            + discarded.path("reason").asString() + ".")
                    .findFirst()
                    .orElse(ofHead ? "" : "No rule is waiting for your approval.");
        }
        return new OwnPart(review, ofHead && !helps, needsLogin, advice);
    }

    private static int left(JsonNode supposition) {
        return supposition.findValues("approvalsLeft").stream()
                .mapToInt(JsonNode::asInt)
                .sum();
    }
}
