package dev.countersign.decisions;

import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import java.util.HashMap;
import java.util.Map;

/** The large parts that {@link FileInputs} name by hash: those at hand, and else the stored ones. For one transaction. */
final class FileSources {
    private final Materials stored;
    private final Map<String, Directory> directories = new HashMap<>();
    private final Map<String, String> texts = new HashMap<>();

    FileSources(Tx tx, PolicyTexts policies, RegoModules modules) {
        this(new StoredMaterials(tx, policies, modules));
    }

    FileSources(Materials stored) {
        this.stored = stored;
    }

    /** Returns what has to be stored with a decision that rests on it. */
    Blob add(Directory directory) {
        Blob blob = Blob.of(directory);
        directories.put(blob.hash(), directory);
        return blob;
    }

    Directory directory(String hash) {
        return directories.computeIfAbsent(hash, key -> stored.blob(key, Directory.class));
    }

    String text(String hash) {
        return texts.computeIfAbsent(hash, key -> stored.blob(key, String.class));
    }

    BotPolicy own(String checksum) {
        return stored.own(checksum);
    }

    ListedPolicy listed(String checksum) {
        return stored.listed(checksum);
    }

    RegoProgram program(RegoSource source) {
        return stored.program(source);
    }
}
