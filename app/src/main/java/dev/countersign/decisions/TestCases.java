package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.cases.EnforcedAs;
import dev.countersign.engine.cases.ExportedCase;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyTexts;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Writes an evaluation as a file for {@code countersign test}: a case for GitLab's policies together, and one for each other file. */
final class TestCases {
    private TestCases() {}

    /** What has no text to test is named in a comment. */
    static String of(Tx tx, PolicyTexts texts, Evaluation evaluation) {
        String reference = evaluation.snapshot().project().path() + "!"
                + evaluation.mergeRequest().number();
        Map<String, PolicyOutcome> left = new LinkedHashMap<>();
        evaluation.decision().policies().forEach(outcome -> left.put(outcome.id(), outcome));
        List<ExportedCase> cases = new ArrayList<>();
        if (!evaluation.policies().isEmpty() && !left.containsKey(Verdict.OUR_FAULT)) {
            cases.add(new ExportedCase(
                    reference + " under GitLab's policies",
                    "gitlab",
                    evaluation.policies().stream()
                            .map(bound ->
                                    "  - " + bound.policy().yaml().indent(4).stripLeading())
                            .collect(joining("", "approval_policy:\n", "")),
                    new EnforcedAs(
                            evaluation.policies().stream()
                                    .map(bound -> new EnforcedAs.Policy(bound.id(), bound.bindings()))
                                    .toList(),
                            /* warnOnly= */ false,
                            /* passesWhenSkipped= */ false,
                            Map.of(),
                            List.of()),
                    evaluation.snapshot(),
                    evaluation.policies().stream()
                            .map(bound -> requireNonNull(left.remove(bound.id())))
                            .toList()));
        }
        for (FileRuling ruling : evaluation.rulings()) {
            FileInputs.File file = ruling.file();
            if (ruling.view() != null
                    && file.source() != FileInputs.Source.MENDING
                    && requireNonNull(evaluation.inputs().files()).unread().isEmpty()) {
                String name = reference + " under " + file.name();
                // Two policy projects can have a file of one name.
                boolean taken = cases.stream().anyMatch(other -> other.name().equals(name));
                cases.add(ofFile(
                        tx,
                        texts,
                        evaluation,
                        ruling,
                        taken ? name + " " + file.id() : name,
                        requireNonNull(left.remove(file.id()))));
            }
        }
        return left.values().stream()
                        .map(outcome -> "# No case for " + Wording.quote(outcome.name()) + ", which is "
                                + Wording.spelling(outcome.status()) + ": its text or its facts could not be read.\n")
                        .map(comment -> comment.replaceAll("[^\\n -~]", "?"))
                        .collect(joining())
                + (cases.isEmpty()
                        ? "[]\n"
                        : cases.stream().map(ExportedCase::yaml).collect(joining()));
    }

    private static ExportedCase ofFile(
            Tx tx, PolicyTexts texts, Evaluation evaluation, FileRuling ruling, String name, PolicyOutcome outcome) {
        FileInputs.File file = ruling.file();
        Snapshot view = requireNonNull(ruling.view());
        List<EnforcedAs.Policy> only = List.of(new EnforcedAs.Policy(file.id(), List.of()));
        boolean warnOnly = ruling.warning().warnOnly();
        ListedPolicy listed = file.source() == FileInputs.Source.LISTED ? texts.listed(tx, file.text()) : null;
        if (listed != null && listed.rego() != null) {
            EnforcedAs enforced = new EnforcedAs(only, warnOnly, /* passesWhenSkipped= */ false, Map.of(), List.of());
            return new ExportedCase(name, "rego", listed.text(), enforced, view, List.of(outcome));
        }
        Directory directory = evaluation.blobs().stream()
                .filter(blob -> blob.hash().equals(file.directoryHash()))
                .findFirst()
                .orElseThrow()
                .value(Directory.class);
        return new ExportedCase(
                name,
                "policy-bot",
                listed == null ? Blob.load(tx, file.text(), String.class) : listed.text(),
                new EnforcedAs(
                        only,
                        warnOnly,
                        requireNonNull(evaluation.inputs().files()).passesWhenSkipped(),
                        directory.usernames(),
                        directory.unknownOrganizations()),
                Suppositions.with(view, directory.people()),
                List.of(outcome));
    }
}
