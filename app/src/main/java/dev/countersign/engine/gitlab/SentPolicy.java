package dev.countersign.engine.gitlab;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.ListItem;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlSource;
import dev.countersign.engine.yaml.YamlSpan;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One policy as GitLab's editor sends it: a mapping with a {@code type}, or the only entry under its type's key.
 *
 * @param node without its {@code type}
 * @param written the sender's own lines, with their comments
 */
record SentPolicy(boolean approval, YamlNode.Mapping node, Optional<String> written) {

    static final String EXECUTION_KEY = "scan_execution_policy";

    private static final String TYPE = "type";

    /** Its keys are not checked here, since a removal need not send them. */
    static SentPolicy read(String yaml, PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        YamlNode node = YamlReader.read(yaml, limits, diagnostics)
                .filter(read -> !diagnostics.hasErrors())
                .orElseThrow(() -> new EditRefusedException(diagnostics.errors()));
        if (node instanceof YamlNode.Scalar scalar && scalar.kind() == YamlNode.Kind.NULL) {
            return new SentPolicy(true, new YamlNode.Mapping(List.of(), 1, 1), Optional.empty());
        }
        YamlSource source = new YamlSource(yaml);
        Optional<YamlSpan> span = source.root();
        List<YamlNode> types = new ArrayList<>();
        if (node instanceof YamlNode.Mapping top
                && top.entries().size() == 1
                && top.entries().get(0).key().text().endsWith("_policy")) {
            YamlNode.Pair only = top.entries().get(0);
            types.add(only.key());
            node = only.value();
            span = span.flatMap(root -> root.value(only.key().text()));
        }
        if (node instanceof YamlNode.Sequence list && list.items().size() == 1) {
            node = list.items().get(0);
            span = span.flatMap(items -> items.children().stream().findFirst());
        }
        if (!(node instanceof YamlNode.Mapping policy)) {
            throw fault(node, "This must be exactly one policy, with keys such as \"name\" and \"rules\".");
        }
        value(policy, TYPE).ifPresent(types::add);
        if (types.stream().map(SentPolicy::isApproval).collect(toSet()).size() > 1) {
            throw fault(types.get(1), "This is not the type of the list that the policy is in.");
        }
        return new SentPolicy(
                types.stream().allMatch(SentPolicy::isApproval),
                new YamlNode.Mapping(
                        policy.entries().stream()
                                .filter(entry -> !entry.key().text().equals(TYPE))
                                .toList(),
                        policy.line(),
                        policy.column()),
                span.flatMap(mapping -> source.linesOf(mapping, TYPE)));
    }

    /** The keys of the file that its type can stand under, the preferred one first. */
    List<String> keys() {
        return approval ? PolicyFile.APPROVAL_KEYS : List.of(EXECUTION_KEY);
    }

    /** A file only warns of a faulty scan execution policy, and leaves it out. Here it is refused. */
    void requireValid(PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        YamlValue policy = YamlValue.of(node, "The policy", diagnostics);
        if (approval) {
            PolicyParser.parse(policy, limits.maxRules(), /* attributeScopes= */ false);
        } else {
            ExecutionParser.parse(policy, limits.maxRules(), /* attributeScopes= */ false);
        }
        if (diagnostics.hasErrors()) {
            throw new EditRefusedException(diagnostics.errors());
        }
    }

    void requireNamed(String name) {
        if (nameOf(node).filter(own -> !own.equals(name)).isPresent()) {
            throw fault(
                    value(node, "name").orElseThrow(),
                    "This must be the name that was given, " + Wording.quote(name)
                            + ". Only REPLACE can rename a policy.");
        }
    }

    /** As it was written, and then in a form that no anchor or comment around it can disturb. */
    List<ListItem> forms() {
        ListItem plain = ListItem.plain(node);
        return written.map(lines -> List.of(new ListItem(lines, plain.flow()), plain))
                .orElse(List.of(plain));
    }

    static Optional<String> nameOf(YamlNode policy) {
        return value(policy, "name")
                .filter(YamlNode.Scalar.class::isInstance)
                .map(name -> ((YamlNode.Scalar) name).text());
    }

    private static Optional<YamlNode> value(YamlNode node, String key) {
        return node instanceof YamlNode.Mapping mapping
                ? mapping.entries().stream()
                        .filter(entry -> entry.key().text().equals(key))
                        .map(YamlNode.Pair::value)
                        .findFirst()
                : Optional.empty();
    }

    private static boolean isApproval(YamlNode type) {
        String text = type instanceof YamlNode.Scalar scalar ? scalar.text() : "";
        if (!PolicyFile.APPROVAL_KEYS.contains(text) && !text.equals(EXECUTION_KEY)) {
            throw fault(type, "The type must be \"approval_policy\" or \"scan_execution_policy\".");
        }
        return PolicyFile.APPROVAL_KEYS.contains(text);
    }

    private static EditRefusedException fault(YamlNode at, String message) {
        return new EditRefusedException(List.of(new Diagnostic(message, at.line(), at.column())));
    }
}
