package dev.countersign.web.pages;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.EditRefusedException;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.platform.RefusalException;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The text in the editor and, in its form mode, the one policy of it that is open. All of it travels with the page.
 *
 * @param opened the name that the open policy has in the text; empty for a new one
 * @param form null in YAML mode
 */
record EditedFile(String text, String opened, @Nullable PolicyForm form, PolicyLimits limits) {
    /** What the chooser sends for a policy that is not there yet. */
    private static final String NEW = "";

    static EditedFile asYaml(String text, PolicyLimits limits) {
        return new EditedFile(text, NEW, null, limits);
    }

    static EditedFile posted(Form posted, PolicyLimits limits) {
        String draft = posted.get("draft");
        return new EditedFile(
                posted.get("content"),
                posted.get("opened"),
                draft.isEmpty() ? null : PolicyForm.parse(draft, limits).filledIn(posted),
                limits);
    }

    public List<String> names() {
        return policies(new Diagnostics()).stream().map(PolicyForm::name).toList();
    }

    /** The policy of that name in the form, or else a new one. Null opens the first. */
    EditedFile opening(@Nullable String name) {
        Diagnostics diagnostics = new Diagnostics();
        List<PolicyForm> policies = policies(diagnostics);
        if (diagnostics.hasErrors()) {
            throw new RefusalException(diagnostics.errors().stream()
                    .map(error -> new RefusalException.Problem(
                            RefusalException.Code.INVALID_POLICY, error.message(), error.line(), error.column()))
                    .toList());
        }
        return policies.stream()
                .filter(policy -> name == null || policy.name().equals(name))
                .findFirst()
                .map(policy -> new EditedFile(text, policy.name(), policy, limits))
                .orElseGet(() -> new EditedFile(text, NEW, PolicyForm.parse(FormFields.NEW_POLICY, limits), limits));
    }

    EditedFile changing(UnaryOperator<PolicyForm> change) {
        return form == null ? this : new EditedFile(text, opened, change.apply(form), limits);
    }

    /** With the form written into the text. A policy that has not been changed keeps its comments and layout. */
    EditedFile written() {
        if (form == null
                || form.yaml().equals(requireNonNull(opening(opened).form).yaml())) {
            return this;
        }
        PolicyEdit edit = opened.equals(NEW)
                ? new PolicyEdit(PolicyEdit.Mode.APPEND, form.name(), form.yaml())
                : new PolicyEdit(PolicyEdit.Mode.REPLACE, opened, form.yaml());
        try {
            return new EditedFile(edit.applyTo(text, limits), form.name(), form, limits);
        } catch (EditRefusedException refused) {
            // Their lines are those of a text that nobody sees.
            List<String> messages = refused.faults().isEmpty()
                    ? List.of(refused.getMessage())
                    : refused.faults().stream().map(Diagnostic::message).toList();
            RefusalException refusal = new RefusalException(messages.stream()
                    .map(message ->
                            new RefusalException.Problem(RefusalException.Code.INVALID_POLICY, message, null, null))
                    .toList());
            refusal.initCause(refused);
            throw refusal;
        }
    }

    private List<PolicyForm> policies(Diagnostics diagnostics) {
        return YamlReader.read(text, limits, diagnostics).stream()
                .flatMap(root -> PolicyFile.APPROVAL_KEYS.stream().flatMap(key -> Mappings.items(root, key).stream()))
                .map(PolicyForm::new)
                .toList();
    }
}
