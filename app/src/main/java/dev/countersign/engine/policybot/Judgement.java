package dev.countersign.engine.policybot;

import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.Status;

/**
 * A node of the decision, and what the summary above it has to say of it.
 *
 * @param gist if pending, what is needed, to follow "Needs"; if failed, a sentence that says why; else empty
 */
record Judgement(DecisionNode node, String gist) {
    Status status() {
        return node.status();
    }
}
