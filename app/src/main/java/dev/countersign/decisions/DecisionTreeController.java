package dev.countersign.decisions;

import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.PredicateResult;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Status;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Serves how the rules of a policy-bot file came to its verdict. */
@Controller
class DecisionTreeController {
    /** A node, with how far it is below the root. */
    record Node(
            DecisionNode.Kind kind,
            String name,
            @Nullable String description,
            Status status,
            String summary,
            List<PredicateResult> predicates,
            List<PredicateResult> conditions,
            int depth,
            DecisionNode source) {

        static Node of(DecisionNode node, int depth) {
            return new Node(
                    node.kind(),
                    node.name(),
                    node.description(),
                    node.status(),
                    node.summary(),
                    node.predicates(),
                    node.conditions(),
                    depth,
                    node);
        }

        Stream<Node> below() {
            return source.children().stream().map(child -> of(child, depth + 1));
        }

        Stream<Node> andAllBelow() {
            return Stream.concat(Stream.of(this), below().flatMap(Node::andAllBelow));
        }
    }

    private static final String NODE = "DecisionNode";

    private final Pages pages;

    DecisionTreeController(Pages pages) {
        this.pages = pages;
    }

    @SchemaMapping(typeName = "PolicyOutcome")
    @Nullable
    Node tree(PolicyOutcome outcome) {
        return outcome.tree() == null ? null : Node.of(outcome.tree(), 0);
    }

    @SchemaMapping(typeName = "PolicyOutcome")
    PageConnection<Node> steps(
            PolicyOutcome outcome, @Argument DecisionNode.@Nullable Kind kind, @Arguments PageRequest page) {
        return pages.list(
                page,
                Stream.ofNullable(tree(outcome))
                        .flatMap(Node::andAllBelow)
                        .filter(node -> kind == null || node.kind() == kind)
                        .toList());
    }

    @SchemaMapping(typeName = NODE)
    PageConnection<Node> children(Node node, @Arguments PageRequest page) {
        return pages.list(page, node.below().toList());
    }

    @SchemaMapping(typeName = NODE)
    PageConnection<DecisionNode.Approvals> approvals(Node node, @Arguments PageRequest page) {
        return pages.list(page, node.source().approvals());
    }

    @SchemaMapping(typeName = "PredicateResult")
    @Nullable
    String error(PredicateResult result) {
        return result.error() == null ? null : result.error().message();
    }

    @SchemaMapping(typeName = "ApprovalPool")
    Requirement rule(DecisionNode.Approvals approvals) {
        return approvals.requirement();
    }
}
