package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.List;
import java.util.Optional;

/**
 * One entry of a scan execution policy's {@code rules}.
 *
 * @param onEveryPipeline false for a schedule, and for a rule that depends on what started the pipeline, which the facts
 *     do not say
 */
record ExecutionRule(RuleText text, boolean onEveryPipeline, Optional<BranchType> branchType, RuleBranches branches) {

    enum Type {
        PIPELINE,
        SCHEDULE
    }

    enum BranchType {
        ALL,
        DEFAULT,
        PROTECTED,
        TARGET_DEFAULT,
        TARGET_PROTECTED
    }

    static ExecutionRule parse(YamlValue entry, YamlFields rule) {
        Type type = rule.required("type").choice(Type.class).orElse(Type.SCHEDULE);
        ExecutionRule parsed = new ExecutionRule(
                new RuleText(
                        Wording.spelling(type),
                        entry.node().map(YamlWriter::write).orElse("")),
                !rule.get("pipeline_sources").isPresent() && type == Type.PIPELINE,
                rule.get("branch_type").choice(BranchType.class),
                new RuleBranches(
                        rule.get("branches").list(YamlValue::name),
                        false,
                        RuleBranches.exceptions(rule.get("branch_exceptions"))));
        List.of("cadence", "timezone", "time_window", "agents").forEach(rule::get);
        rule.warnOfOthers();
        return parsed;
    }

    /** A merge request's pipeline runs on its source branch. */
    boolean fires(Change change, Snapshot.ProjectFacts project) {
        String source = change.sourceBranch();
        boolean listed = branchType
                .map(known -> switch (known) {
                    case ALL -> true;
                    case DEFAULT -> source.equals(project.defaultBranch());
                    case PROTECTED -> BranchPattern.matchesAny(project.protectedBranches(), source);
                    case TARGET_DEFAULT -> change.targetBranch().equals(project.defaultBranch());
                    case TARGET_PROTECTED ->
                        BranchPattern.matchesAny(project.protectedBranches(), change.targetBranch());
                })
                .orElseGet(() -> BranchPattern.matchesAny(branches.names(), source));
        return onEveryPipeline
                && listed
                && branches.exceptions().stream()
                        .noneMatch(exception -> exception.matches(source, project, Names.UNBOUND));
    }
}
