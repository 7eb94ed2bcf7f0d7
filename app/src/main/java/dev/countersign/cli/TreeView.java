package dev.countersign.cli;

import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.PredicateResult;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Sample;
import dev.countersign.engine.Wording;
import java.util.List;

/** A policy's tree of rules as {@code evaluate} prints it. */
final class TreeView {
    private static final String STEP = "  ";

    private TreeView() {}

    static void print(DecisionNode node, String indent, List<String> lines) {
        lines.add(indent + node.name() + ": " + Wording.spelling(node.status()) + ". " + node.summary());
        String inner = indent + STEP;
        if (node.description() != null) {
            lines.add(inner + "about: " + node.description().strip().replaceAll("\\s+", " "));
        }
        node.predicates().forEach(result -> lines.add(inner + "if " + describe(result)));
        node.conditions().forEach(result -> lines.add(inner + "condition " + describe(result)));
        node.approvals().forEach(pool -> print(pool, inner, lines));
        node.children().forEach(child -> print(child, inner, lines));
    }

    private static void print(DecisionNode.Approvals pool, String indent, List<String> lines) {
        Requirement requirement = pool.requirement();
        String inner = indent;
        if (pool.files() != null) {
            lines.add(indent + list(pool.files()) + ": " + pool.from());
            inner += STEP;
        }
        if (!requirement.approvedBy().isEmpty()) {
            lines.add(inner + "approved by: " + Wording.all(requirement.approvedBy()));
        }
        for (Requirement.Discarded approval : requirement.discarded()) {
            lines.add(inner + "not counted: " + approval.user() + " " + approval.reason());
        }
        List<String> others = requirement.eligible().stream()
                .filter(user -> !requirement.approvedBy().contains(user))
                .toList();
        if (requirement.left() > 0 && !others.isEmpty()) {
            lines.add(inner + "could approve: " + Wording.anyOf(others));
        }
    }

    private static String describe(PredicateResult result) {
        String head = result.name() + ": " + Wording.spelling(result.result()) + ". ";
        return head
                + (result.error() == null
                        ? "Saw " + list(result.saw())
                        : result.error().message());
    }

    private static String list(Sample sample) {
        return sample.values().isEmpty()
                ? "nothing"
                : String.join(", ", sample.values())
                        + (sample.omitted() > 0 ? " and " + sample.omitted() + " more" : "");
    }
}
