package dev.countersign.cli;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.cases.EnforcedAs;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One test case: a policy, the facts of a merge request, and the verdict that must follow. */
record PolicyCase(Path file, YamlNode node) {

    Optional<String> name() {
        return peek("name");
    }

    Optional<Path> policyFile() {
        try {
            return peek("policy_file").map(file::resolveSibling);
        } catch (InvalidPathException e) {
            return Optional.empty();
        }
    }

    /** Whether this is meant as a case at all, rather than a policy or a snapshot that is kept beside the cases. */
    boolean looksLikeCase() {
        Set<String> keys = YamlValue.of(node, "", new Diagnostics()).fields().keys();
        return peek("policy").isPresent()
                || !Collections.disjoint(keys, Set.of("policy_file", "snapshot", "input", "expect"));
    }

    /** Why the case fails. Nothing when it passes. */
    List<String> run() {
        try {
            return check();
        } catch (UnusableInputException e) {
            return String.valueOf(e.getMessage()).lines().toList();
        }
    }

    /** A case whose parts have all been read. */
    record Loaded(
            LoadedPolicy policy,
            Snapshot snapshot,
            Optional<byte[]> input,
            Optional<EnforcedAs> enforced,
            Expectation expectation) {
        Decision evaluate() {
            return input.map(document -> InputDocument.evaluate(policy, document))
                    .or(() -> enforced.map(as -> policy.evaluate(snapshot, as)))
                    .orElseGet(() -> policy.evaluate(snapshot));
        }
    }

    Loaded load() {
        Diagnostics diagnostics = new Diagnostics();
        YamlFields fields = YamlValue.of(node, "A case", diagnostics).fields("this case");
        fields.required("name").literal();
        fields.get("why").literal();
        fields.requireOneOf("policy", "policy_file");
        Optional<String> dialect = fields.get("dialect").text();
        Optional<String> text = fields.get("policy").text();
        if (policyFile().isEmpty()) {
            fields.get("policy_file").error("must be a path.");
        }
        Documents.requireNoErrors(file, diagnostics);
        LoadedPolicy policy = fields.get("policy_file").isPresent()
                ? LoadedPolicy.load(policyFile().orElseThrow(), dialect)
                : LoadedPolicy.parse(text.orElseThrow(), dialect);

        Snapshot snapshot = SnapshotReader.read(fields.get("snapshot").unlessNull());
        Optional<byte[]> input = fields.get("input").node().map(document -> InputDocument.json(document, diagnostics));
        if (fields.get("snapshot").isPresent()) {
            fields.get("input").error("cannot be used together with \"snapshot\". Keep one of the two.");
        }
        Optional<EnforcedAs> enforced = Optional.of(fields.get("enforced_as"))
                .filter(YamlValue::isPresent)
                .map(value -> EnforcedAsReader.read(value, policy));
        if (input.isPresent()) {
            fields.get("enforced_as").error("goes with \"snapshot\", not with \"input\".");
        }
        Expectation expectation = Expectation.read(fields.required("expect"));
        fields.refuseOthers();
        Documents.requireNoErrors(file, diagnostics);
        return new Loaded(policy, snapshot, input, enforced, expectation);
    }

    private List<String> check() {
        Loaded loaded = load();
        Decision decision = loaded.evaluate();
        List<String> reasons = new ArrayList<>(loaded.expectation().differences(decision));
        if (!reasons.isEmpty()) {
            decision.policies().forEach(outcome -> reasons.add(outcome.name() + ": " + outcome.summary()));
        }
        return reasons;
    }

    private Optional<String> peek(String key) {
        return YamlValue.of(node, "", new Diagnostics()).fields().get(key).literal();
    }
}
