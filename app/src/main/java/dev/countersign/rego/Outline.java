package dev.countersign.rego;

import static java.util.stream.Collectors.joining;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.engine.rego.RegoSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The package and the rules of a module, from what {@code opa parse} makes of it. */
record Outline(JsonNode module, RegoSource source) {
    private static final List<String> FALSE_BY_DEFAULT = List.of("approve", "reject", "sample");

    /** The built-ins that rego/repairs.rego has a stand-in for. */
    private static final List<String> REPAIRED = List.of("concat", "glob.match");

    /** What would compile, and not mean what its author thinks. */
    List<Diagnostic> faults() {
        List<Diagnostic> faults = new ArrayList<>();
        JsonNode declaration = module.path("package");
        if (!declaration
                .path("path")
                .valueStream()
                .map(step -> step.path("value").asString())
                .toList()
                .equals(List.of("data", "spacelift"))) {
            faults.add(RegoCompiler.at(declaration, "An approval policy must be in \"package spacelift\"."));
        }
        rules("if")
                .forEach(rule -> faults.add(RegoCompiler.at(
                        rule,
                        "This file is in v0 syntax, where \"if\" starts a rule of that name, so the rule before it would always hold."
                                + " Add \"import future.keywords.if\", or write all of the file in v1.")));
        return faults;
    }

    /** A second module, with what Spacelift predefines and the policy does not. It is valid in either syntax. */
    String preamble() {
        StringBuilder text = new StringBuilder("package spacelift\n");
        for (String name : FALSE_BY_DEFAULT) {
            if (rules(name)
                    .allMatch(rule -> isComplete(rule) && !rule.path("default").asBoolean(false))) {
                text.append("default ").append(name).append(" := false\n");
            }
        }
        if (rules("flag").findAny().isEmpty()) {
            text.append("flag := set()\n");
        }
        if (source.mentions("sanitized") && rules("sanitized").findAny().isEmpty()) {
            text.append("sanitized(x) := concat(\" \", [\"" + Sanitized.MARK + "\", crypto.sha256(x)])\n");
        }
        return text.toString();
    }

    /** The module whose {@code result} is asked for. It gives each rule as a list of its value, empty if it is undefined. */
    String entry() {
        String repairs = REPAIRED.stream()
                .filter(builtin -> source.mentions(builtin.split("\\.", -1)[0]))
                .map(builtin ->
                        " with " + builtin + " as data.countersign.repairs.repaired_" + builtin.replace('.', '_'))
                .collect(joining());
        return RegoResult.RULES.stream()
                .filter(name -> rules(name).findAny().isPresent())
                .map(name -> "\"" + name + "\": [value | value := data.spacelift." + name + repairs + "]")
                .collect(joining(", ", "package countersign\nresult := {", "}\n"));
    }

    private Stream<JsonNode> rules(String name) {
        return module.path("rules")
                .valueStream()
                .filter(rule -> rule.at("/head/ref/0/value").asString("").equals(name));
    }

    private static boolean isComplete(JsonNode rule) {
        JsonNode head = rule.path("head");
        return head.path("ref").size() == 1 && !head.has("key") && !head.has("args");
    }
}
