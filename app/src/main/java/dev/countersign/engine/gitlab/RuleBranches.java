package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The target branches that a rule covers.
 *
 * @param names names and patterns; none means every protected branch
 */
record RuleBranches(List<String> names, boolean defaultOnly, List<Exemption> exceptions) {

    enum BranchType {
        DEFAULT,
        PROTECTED
    }

    /** An entry of {@code branch_exceptions}. Without a project it holds in all of them. */
    record Exemption(String pattern, @Nullable Reference project) {
        boolean matches(String branch, Snapshot.ProjectFacts facts, Names names) {
            return BranchPattern.matches(pattern, branch)
                    && (project == null || names.matches(project, facts.id(), facts.path()::equalsIgnoreCase));
        }
    }

    boolean covers(String branch, Snapshot.ProjectFacts project, Names bound) {
        if (!BranchPattern.matchesAny(project.protectedBranches(), branch)) {
            return false;
        }
        for (Snapshot.HeldBranch held : project.heldBranches()) {
            if (held.name().equals(branch) && lists(held.formerName(), held.wasDefault(), project, bound)) {
                return true;
            }
        }
        return lists(branch, branch.equals(project.defaultBranch()), project, bound);
    }

    private boolean lists(String branch, boolean isDefault, Snapshot.ProjectFacts project, Names bound) {
        return (!defaultOnly || isDefault)
                && (names.isEmpty() || BranchPattern.matchesAny(names, branch))
                && (exceptions.isEmpty()
                        || exceptions.stream().noneMatch(exception -> exception.matches(branch, project, bound)));
    }

    List<Reference> references() {
        return exceptions.stream()
                .flatMap(exception -> Stream.ofNullable(exception.project()))
                .toList();
    }

    static RuleBranches parse(YamlFields rule) {
        rule.requireOneOf("branches", "branch_type");
        return new RuleBranches(
                rule.get("branches").list(YamlValue::name),
                rule.get("branch_type").choice(BranchType.class).equals(Optional.of(BranchType.DEFAULT)),
                exceptions(rule.get("branch_exceptions")));
    }

    static List<Exemption> exceptions(YamlValue value) {
        if (value.isEmptyList()) {
            value.error("must not be empty. List a branch, or remove the key.");
        }
        Set<Exemption> exceptions = new LinkedHashSet<>();
        for (YamlValue entry : value.items()) {
            Optional<Exemption> exception = exception(entry);
            if (exception.isPresent() && !exceptions.add(exception.get())) {
                entry.error("repeats " + Wording.quote(exception.get().pattern()) + ". Keep one of the two.");
            }
        }
        return List.copyOf(exceptions);
    }

    private static Optional<Exemption> exception(YamlValue entry) {
        if (!entry.isMapping()) {
            return entry.name().map(name -> new Exemption(name, null));
        }
        YamlFields fields = entry.fields();
        Optional<String> name = fields.required("name").name();
        Optional<Reference> project = References.byName(Reference.Kind.PROJECT, fields.required("full_path"));
        fields.refuseOthers();
        return name.flatMap(pattern -> project.map(reference -> new Exemption(pattern, reference)));
    }
}
