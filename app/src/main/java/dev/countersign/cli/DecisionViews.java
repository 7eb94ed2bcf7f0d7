package dev.countersign.cli;

import dev.countersign.engine.Decision;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Finding;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Violation;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.ToStringSerializer;

/** A decision as {@code evaluate} prints it. */
final class DecisionViews {
    private DecisionViews() {}

    /** Spelt as snapshots and cases are: in lower case, but for the error codes. */
    static String json(Decision decision) {
        return JsonMapper.builder()
                .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
                .enable(SerializationFeature.INDENT_OUTPUT)
                .addModule(new SimpleModule().addSerializer(EvaluationError.Code.class, ToStringSerializer.instance))
                .build()
                .writeValueAsString(decision);
    }

    static String text(Decision decision) {
        List<String> lines = new ArrayList<>();
        lines.add(Wording.spelling(decision.status()));
        for (PolicyOutcome policy : decision.policies()) {
            lines.add("  " + policy.name() + ": " + Wording.spelling(policy.status()) + ". " + policy.summary());
            if (policy.tree() != null) {
                policy.tree().children().forEach(side -> TreeView.print(side, "    ", lines));
                continue;
            }
            policy.violations().forEach(violation -> lines.add("    " + describe(violation)));
            policy.errors().stream()
                    .filter(error -> !error.message().equals(policy.summary()))
                    .forEach(error -> lines.add("    " + error.code() + ": " + error.message()));
            for (Requirement requirement : policy.requirements()) {
                String where = policy.requirements().size() > 1 ? " for " + requirement.name() : "";
                requirement
                        .discarded()
                        .forEach(approval -> lines.add(
                                "    not counted" + where + ": " + approval.user() + " " + approval.reason()));
            }
        }
        return String.join(System.lineSeparator(), lines);
    }

    private static String describe(Violation violation) {
        String item = Wording.spelling(violation.kind()).replace('_', ' ') + ": " + violation.id();
        Finding finding = violation.finding();
        return finding == null
                ? item
                : item + " (" + Wording.spelling(finding.severity()) + ", " + Wording.spelling(finding.scanner()) + ")"
                        + (finding.name() == null ? "" : " " + finding.name());
    }
}
