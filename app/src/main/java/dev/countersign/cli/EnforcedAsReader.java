package dev.countersign.cli;

import dev.countersign.engine.Reference;
import dev.countersign.engine.cases.EnforcedAs;
import dev.countersign.engine.yaml.YamlValue;

/** Reads a case's {@code enforced_as}. The result means nothing if errors were reported. */
final class EnforcedAsReader {
    private EnforcedAsReader() {}

    static EnforcedAs read(YamlValue value, LoadedPolicy policy) {
        EnforcedAs enforced = Facts.read(
                value,
                facts -> new EnforcedAs(
                        facts.objects(
                                "policies",
                                each -> new EnforcedAs.Policy(
                                        each.text("id"), each.objects("bindings", EnforcedAsReader::binding))),
                        facts.flag("warn_only"),
                        facts.flag("passes_when_skipped"),
                        facts.map("usernames", username -> username.literal().orElse("")),
                        facts.texts("unknown_organizations")));
        if (policy.errors().isEmpty() && enforced.policies().size() != policy.policyCount()) {
            value.error("must list as many \"policies\" as the file has, which is " + policy.policyCount()
                    + ", in the same order.");
        }
        return enforced;
    }

    private static Reference.Binding binding(Facts facts) {
        return new Reference.Binding(
                facts.required("kind").choice(Reference.Kind.class).orElse(Reference.Kind.USER),
                facts.required("name").literal().orElse(""),
                facts.get("number").integer(0, Long.MAX_VALUE).orElse(null));
    }
}
