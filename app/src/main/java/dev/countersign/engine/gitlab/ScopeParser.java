package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads {@code policy_scope}. */
final class ScopeParser {
    static final String ATTRIBUTE_EXPERIMENT = "security_attributes_policy_scope";
    private static final List<String> ATTRIBUTE_KEYS =
            List.of("business_impact", "application", "business_unit", "exposure");

    enum MatchMode {
        ALL,
        ANY
    }

    enum ProjectType {
        PERSONAL,
        ARCHIVED
    }

    private ScopeParser() {}

    static PolicyScope parse(YamlValue value, boolean attributeScopes) {
        YamlFields scope = value.fields();
        YamlFields projects = scope.get("projects").fields();
        YamlFields groups = scope.get("groups").fields();
        Set<ProjectType> excludedTypes = EnumSet.noneOf(ProjectType.class);
        List<Reference> excludedProjects = excludedProjects(projects.get("excluding"), excludedTypes);
        boolean hasAttributeKeys = false;
        for (String key : ATTRIBUTE_KEYS) {
            hasAttributeKeys |= isAttributeInUse(scope.get(key), attributeScopes);
        }
        PolicyScope parsed = new PolicyScope(
                scope.get("match_mode").choice(MatchMode.class).equals(Optional.of(MatchMode.ANY)),
                References.list(Reference.Kind.FRAMEWORK, scope.get("compliance_frameworks")),
                References.list(Reference.Kind.PROJECT, projects.get("including")),
                excludedProjects,
                References.list(Reference.Kind.GROUP, groups.get("including")),
                References.list(Reference.Kind.GROUP, groups.get("excluding")),
                excludedTypes.contains(ProjectType.ARCHIVED),
                excludedTypes.contains(ProjectType.PERSONAL),
                hasAttributeKeys);
        List.of(scope, projects, groups).forEach(YamlFields::warnOfOthers);
        return parsed;
    }

    /**
     * The experiment is switched in the file, but a policy's own text must mean the same alone. So where it is off, that
     * text leaves the attribute keys out.
     */
    static YamlNode withoutAttributeKeys(YamlNode policy) {
        return rewrite(
                policy,
                entry -> Stream.of(
                        entry.key().text().equals("policy_scope")
                                ? new YamlNode.Pair(entry.key(), rewrite(entry.value(), ScopeParser::unlessAttribute))
                                : entry));
    }

    private static Stream<YamlNode.Pair> unlessAttribute(YamlNode.Pair entry) {
        return ATTRIBUTE_KEYS.contains(entry.key().text()) ? Stream.empty() : Stream.of(entry);
    }

    private static YamlNode rewrite(YamlNode node, Function<YamlNode.Pair, Stream<YamlNode.Pair>> change) {
        return node instanceof YamlNode.Mapping mapping
                ? new YamlNode.Mapping(
                        mapping.entries().stream().flatMap(change).toList(), node.line(), node.column())
                : node;
    }

    private static List<Reference> excludedProjects(YamlValue value, Set<ProjectType> excludedTypes) {
        if (value.isMapping()) {
            return References.list(Reference.Kind.PROJECT, value);
        }
        return value.list(item -> {
            if (!item.isMapping() || !item.fields().keys().contains("type")) {
                return References.entry(Reference.Kind.PROJECT, item);
            }
            YamlFields entry = item.fields();
            entry.get("type").choice(ProjectType.class).ifPresent(excludedTypes::add);
            entry.warnOfOthers();
            return Optional.empty();
        });
    }

    private static boolean isAttributeInUse(YamlValue value, boolean attributeScopes) {
        YamlFields lists = value.fields();
        int entries = lists.get("including").items().size()
                + lists.get("excluding").items().size();
        lists.warnOfOthers();
        if (entries > 0) {
            value.warn(
                    attributeScopes
                            ? "is not enforced: Countersign has no security attributes, so it matches every project."
                            : "is ignored, since the experiment \"" + ATTRIBUTE_EXPERIMENT + "\" is off.");
        }
        return entries > 0 && attributeScopes;
    }
}
