package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Which projects a policy reaches. The frameworks, the project keys, the group keys and the attribute keys each give
 * one answer if anything is listed under them. With no answers, every project is in scope.
 *
 * @param matchAny whether one yes is enough; otherwise every answer must be yes
 * @param hasAttributeKeys whether security attributes are in use; there are no such facts, so they answer yes
 */
public record PolicyScope(
        boolean matchAny,
        List<Reference> frameworks,
        List<Reference> includedProjects,
        List<Reference> excludedProjects,
        List<Reference> includedGroups,
        List<Reference> excludedGroups,
        boolean excludesArchived,
        boolean excludesPersonal,
        boolean hasAttributeKeys) {

    /**
     * What one key says of a project.
     *
     * @param key as a file spells it, such as {@code projects.excluding}
     * @param reason part of a sentence; it names nothing that the key lists
     */
    public record Answer(boolean yes, String key, String reason) {}

    /** Whether a project is in scope, and the answers that make it so. A scope that asks nothing has none. */
    public record Verdict(boolean includes, List<Answer> deciding) {}

    /** Reads {@code policy_scope} where it stands outside a GitLab file. */
    public static PolicyScope read(YamlValue value) {
        return ScopeParser.parse(value, /* attributeScopes= */ false);
    }

    public List<Reference> references() {
        return Stream.of(frameworks, includedProjects, excludedProjects, includedGroups, excludedGroups)
                .flatMap(List::stream)
                .toList();
    }

    boolean includes(Snapshot.ProjectFacts project, Names names) {
        return judge(project, names).includes();
    }

    /** A name with no binding matches by name. */
    public Verdict judge(Snapshot.ProjectFacts project, List<Reference.Binding> bindings) {
        return judge(project, new Names(bindings));
    }

    private Verdict judge(Snapshot.ProjectFacts project, Names names) {
        List<Answer> answers = new ArrayList<>();
        if (!frameworks.isEmpty()) {
            boolean has = hasFramework(project, names);
            answers.add(new Answer(
                    has,
                    "compliance_frameworks",
                    "it has " + (has ? "one" : "none") + " of the compliance_frameworks"));
        }
        if (!includedProjects.isEmpty() || !excludedProjects.isEmpty() || excludesArchived || excludesPersonal) {
            answers.add(byProject(project, names));
        }
        if (!includedGroups.isEmpty() || !excludedGroups.isEmpty()) {
            answers.add(byLists(
                    "groups",
                    "a group above it",
                    includedGroups,
                    excludedGroups,
                    list -> names.anyGroupMatches(list, project.groups())));
        }
        if (hasAttributeKeys) {
            answers.add(new Answer(true, "security attributes", "security attributes match every project"));
        }
        boolean includes = answers.isEmpty()
                || (matchAny
                        ? answers.stream().anyMatch(Answer::yes)
                        : answers.stream().allMatch(Answer::yes));
        return new Verdict(
                includes,
                answers.stream().filter(answer -> answer.yes() == includes).toList());
    }

    private Answer byProject(Snapshot.ProjectFacts project, Names names) {
        if (excludesArchived && project.archived()) {
            return new Answer(false, "projects.excluding", "projects.excluding lists archived projects");
        }
        if (excludesPersonal && project.groups().isEmpty()) {
            return new Answer(false, "projects.excluding", "projects.excluding lists personal projects");
        }
        return byLists(
                "projects",
                "it",
                includedProjects,
                excludedProjects,
                list -> names.anyMatches(list, Reference.Kind.PROJECT, project.id(), project.path()));
    }

    /** The facts number a project's frameworks without naming them, so an unbound name may be any of them. */
    private boolean hasFramework(Snapshot.ProjectFacts project, Names names) {
        return project.complianceFrameworks().stream()
                .anyMatch(number ->
                        frameworks.stream().anyMatch(framework -> names.matches(framework, number, name -> true)));
    }

    private static Answer byLists(
            String key,
            String subject,
            List<Reference> including,
            List<Reference> excluding,
            Predicate<List<Reference>> isListed) {
        boolean excluded = isListed.test(excluding);
        boolean byExclusion = excluded || including.isEmpty();
        boolean listed = byExclusion ? excluded : isListed.test(including);
        String list = key + (byExclusion ? ".excluding" : ".including");
        return new Answer(
                byExclusion ? !listed : listed, list, list + (listed ? " lists " : " does not list ") + subject);
    }
}
