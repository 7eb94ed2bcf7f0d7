package dev.countersign.cli;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** Reads snapshot and case files: YAML, JSON or JSON Lines by their names, and gzipped or not. */
final class Documents {
    /** One file may hold thousands of cases, so these are far above a policy's limits. */
    private static final PolicyLimits LIMITS = new PolicyLimits(64 * 1024 * 1024, 0, 0, 64, 5_000_000);

    private static final Pattern JSON_NAME = Pattern.compile("\\.jsonl?(?:\\.gz)?$", Pattern.CASE_INSENSITIVE);
    private static final Pattern YAML_NAME = Pattern.compile("\\.ya?ml$", Pattern.CASE_INSENSITIVE);

    private Documents() {}

    static boolean hasKnownName(Path file) {
        return JSON_NAME.matcher(file.toString()).find()
                || YAML_NAME.matcher(file.toString()).find();
    }

    /** One document, or for JSON Lines one for each line. */
    static List<YamlNode> read(Path file) {
        byte[] bytes = InputFiles.read(file, LIMITS.maxBytes());
        if (bytes.length > LIMITS.maxBytes()) {
            throw new UnusableInputException(file + ": is larger than the limit of " + LIMITS.maxBytes() + " bytes.");
        }
        String text = TextDecoder.decode(bytes)
                .orElseThrow(() -> new UnusableInputException(file + ": is not valid text. Save it as UTF-8."));
        Diagnostics diagnostics = new Diagnostics();
        List<YamlNode> documents = JSON_NAME.matcher(file.toString()).find()
                ? JsonReader.read(text, diagnostics)
                : YamlReader.read(text, LIMITS, diagnostics).stream().toList();
        requireNoErrors(file, diagnostics);
        return documents;
    }

    static void requireNoErrors(Path file, Diagnostics diagnostics) {
        if (diagnostics.hasErrors()) {
            throw new UnusableInputException(
                    String.join(System.lineSeparator(), InputFiles.errors(file, diagnostics.errors())));
        }
    }
}
