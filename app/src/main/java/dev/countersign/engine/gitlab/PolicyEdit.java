package dev.countersign.engine.gitlab;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.ListEditor;
import dev.countersign.engine.yaml.YamlSource;
import dev.countersign.engine.yaml.YamlSpan;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Appends, replaces or removes one policy in the text of a file, and keeps every other byte of it.
 *
 * @param name that of the policy as it is in the file, or as it is to be appended
 * @param policyYaml see {@link SentPolicy}; for a removal it only says the type, and which of several namesakes
 */
public record PolicyEdit(Mode mode, String name, String policyYaml) {
    public enum Mode {
        APPEND,
        REPLACE,
        REMOVE
    }

    private record Place(String key, int index, FileContents.Item item) {}

    /** For a commit or a merge request. */
    public String title() {
        String verb = switch (mode) {
            case APPEND -> "Add";
            case REPLACE -> "Update";
            case REMOVE -> "Remove";
        };
        return verb + " the policy " + Wording.quote(name);
    }

    /**
     * The file afterwards. It has been read back, is valid, and differs in nothing but this policy.
     *
     * @param file empty if there is none yet
     * @throws EditRefusedException if that cannot be had
     */
    public String applyTo(String file, PolicyLimits limits) {
        SentPolicy sent = SentPolicy.read(policyYaml, limits);
        if (mode != Mode.REMOVE) {
            sent.requireValid(limits);
        }
        if (mode != Mode.REPLACE) {
            sent.requireNamed(name);
        }
        Diagnostics diagnostics = new Diagnostics();
        FileContents before = FileContents.read(file, limits, diagnostics)
                .orElseThrow(() -> invalid("The policy file cannot be read.", diagnostics.errors()));
        YamlSource source = new YamlSource(file);
        String edited =
                mode == Mode.APPEND ? append(source, before, sent, limits) : change(source, before, sent, limits);
        List<Diagnostic> errors = PolicyFile.parse(edited, limits).errors();
        if (!errors.isEmpty()) {
            throw invalid("The policy file would not be valid.", errors);
        }
        return edited;
    }

    private String append(YamlSource source, FileContents before, SentPolicy sent, PolicyLimits limits) {
        requireFree(before, sent, name);
        String key = sent.keys().stream()
                .filter(before.lists()::containsKey)
                .findFirst()
                .orElse(sent.keys().get(0));
        return firstThatSays(
                        before.with(key, list -> list.add(FileContents.Item.of(sent.node()))),
                        sent.forms().stream().map(new ListEditor(source, key)::append),
                        limits)
                .orElseThrow(PolicyEdit::entangled);
    }

    private String change(YamlSource source, FileContents before, SentPolicy sent, PolicyLimits limits) {
        Place place = find(before, sent);
        ListEditor editor = new ListEditor(source, place.key());
        YamlSpan old = editor.item(place.index()).orElseThrow(PolicyEdit::entangled);
        Optional<String> edited;
        if (mode == Mode.REMOVE) {
            edited = firstThatSays(
                    before.with(place.key(), list -> list.remove(place.index())),
                    Stream.of(editor.remove(old)),
                    limits);
        } else {
            FileContents.Item item = FileContents.Item.of(sent.node());
            item.name()
                    .filter(renamed -> !renamed.equals(name))
                    .ifPresent(renamed -> requireFree(before, sent, renamed));
            edited = firstThatSays(
                    before.with(place.key(), list -> list.set(place.index(), item)),
                    sent.forms().stream().map(form -> editor.replace(old, form)),
                    limits);
        }
        return edited.orElseThrow(() -> source.aliasInto(old)
                .map(alias -> conflict("Line " + source.lineOf(alias) + " of the file uses the anchor "
                        + Wording.quote("&" + alias.text()) + " of this policy, and would change with it."
                        + " Edit the file itself."))
                .orElseGet(PolicyEdit::entangled));
    }

    private Place find(FileContents file, SentPolicy sent) {
        List<Place> named = named(file, sent, name);
        if (named.isEmpty()) {
            throw conflict("The file has no " + (sent.approval() ? "approval" : "scan execution") + " policy named "
                    + Wording.quote(name) + ".");
        }
        FileContents.Item item = FileContents.Item.of(sent.node());
        return named.stream()
                .filter(place -> named.size() == 1
                        || (mode == Mode.REMOVE && place.item().equals(item)))
                .findFirst()
                .orElseThrow(
                        () -> conflict("The file has " + named.size() + " policies named " + Wording.quote(name) + ". "
                                + (mode == Mode.REMOVE
                                        ? "Send the whole YAML of the one to remove."
                                        : "Rename one in the file itself.")));
    }

    private static List<Place> named(FileContents file, SentPolicy sent, String name) {
        return sent.keys().stream()
                .flatMap(key -> IntStream.range(0, file.list(key).size())
                        .mapToObj(index -> new Place(key, index, file.list(key).get(index))))
                .filter(place -> place.item().name().equals(Optional.of(name)))
                .toList();
    }

    private static void requireFree(FileContents file, SentPolicy sent, String name) {
        if (!named(file, sent, name).isEmpty()) {
            throw new EditRefusedException(
                    EditRefusedException.Reason.NAME_TAKEN,
                    "The file has a policy named " + Wording.quote(name) + " already.");
        }
    }

    /** Size is left to the last check, which can say that it is the trouble. */
    private static Optional<String> firstThatSays(FileContents expected, Stream<String> texts, PolicyLimits limits) {
        PolicyLimits roomy = new PolicyLimits(
                more(limits.maxBytes()),
                limits.maxPolicies(),
                limits.maxRules(),
                more(limits.maxDepth()),
                more(limits.maxNodes()));
        return texts.filter(text ->
                        FileContents.read(text, roomy, new Diagnostics()).equals(Optional.of(expected)))
                .findFirst();
    }

    private static int more(int limit) {
        return (int) Math.min(Integer.MAX_VALUE, 4L * limit);
    }

    private static EditRefusedException invalid(String what, List<Diagnostic> errors) {
        Diagnostic first = errors.get(0);
        return new EditRefusedException(
                EditRefusedException.Reason.INVALID_FILE,
                what + " Line " + first.line() + " of the file: " + first.message());
    }

    private static EditRefusedException entangled() {
        return conflict(
                "As the file is written, this policy cannot be changed without changing more. Edit the file itself.");
    }

    private static EditRefusedException conflict(String message) {
        return new EditRefusedException(EditRefusedException.Reason.CONFLICT, message);
    }
}
