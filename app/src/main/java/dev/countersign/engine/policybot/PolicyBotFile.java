package dev.countersign.engine.policybot;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFlavor;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What was read from one file. It is immutable, so one reading serves any number of evaluations and threads.
 *
 * @param content null exactly when there are errors
 */
public record PolicyBotFile(@Nullable Content content, List<Diagnostic> errors, List<Diagnostic> warnings) {

    public sealed interface Content permits BotPolicy, RemotePointer {}

    /** Never throws. */
    public static PolicyBotFile parse(String text, PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        return of(YamlReader.read(text, YamlFlavor.GO, limits, diagnostics), limits, diagnostics);
    }

    /** Never throws. */
    public static PolicyBotFile parse(byte[] bytes, PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        return of(YamlReader.read(bytes, YamlFlavor.GO, limits, diagnostics), limits, diagnostics);
    }

    public boolean valid() {
        return errors.isEmpty();
    }

    private static PolicyBotFile of(Optional<YamlNode> document, PolicyLimits limits, Diagnostics diagnostics) {
        Content content = document.map(node -> BotFileParser.parse(node, limits, diagnostics))
                .orElse(null);
        return new PolicyBotFile(
                diagnostics.hasErrors() ? null : content, diagnostics.errors(), diagnostics.warnings());
    }
}
