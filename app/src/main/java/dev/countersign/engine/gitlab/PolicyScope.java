package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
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

    List<Reference> references() {
        return Stream.of(frameworks, includedProjects, excludedProjects, includedGroups, excludedGroups)
                .flatMap(List::stream)
                .toList();
    }

    boolean includes(Snapshot.ProjectFacts project, Names names) {
        List<Boolean> answers = new ArrayList<>();
        if (!frameworks.isEmpty()) {
            answers.add(hasFramework(project, names));
        }
        if (!includedProjects.isEmpty() || !excludedProjects.isEmpty() || excludesArchived || excludesPersonal) {
            boolean excludedByType = (excludesArchived && project.archived())
                    || (excludesPersonal && project.groups().isEmpty());
            answers.add(!excludedByType
                    && admits(
                            includedProjects,
                            excludedProjects,
                            list -> names.anyMatches(list, Reference.Kind.PROJECT, project.id(), project.path())));
        }
        if (!includedGroups.isEmpty() || !excludedGroups.isEmpty()) {
            answers.add(admits(includedGroups, excludedGroups, list -> names.anyGroupMatches(list, project.groups())));
        }
        if (hasAttributeKeys) {
            answers.add(true);
        }
        return answers.isEmpty() || (matchAny ? answers.contains(true) : !answers.contains(false));
    }

    /** The facts number a project's frameworks without naming them, so an unbound name may be any of them. */
    private boolean hasFramework(Snapshot.ProjectFacts project, Names names) {
        return project.complianceFrameworks().stream()
                .anyMatch(number ->
                        frameworks.stream().anyMatch(framework -> names.matches(framework, number, name -> true)));
    }

    private static boolean admits(
            List<Reference> including, List<Reference> excluding, Predicate<List<Reference>> isListed) {
        return !isListed.test(excluding) && (including.isEmpty() || isListed.test(including));
    }
}
