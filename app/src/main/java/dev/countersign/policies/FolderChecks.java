package dev.countersign.policies;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Limits;
import dev.countersign.platform.Transactions;
import dev.countersign.rego.Compilation;
import dev.countersign.rego.OpaUnavailableException;
import dev.countersign.rego.RegoModules;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Checks the files of the manifest's folder. It may wait on opa, so hold no transaction. */
@Component
public final class FolderChecks {
    private final Transactions transactions;
    private final RegoModules modules;
    private final PolicyLimits limits;

    FolderChecks(Transactions transactions, RegoModules modules, Limits limits) {
        this.transactions = transactions;
        this.modules = modules;
        this.limits = PolicyFiles.limitsFrom(limits);
    }

    public FolderReading check(UUID organization, String path, byte[] bytes) {
        Optional<String> text = TextDecoder.decode(bytes);
        if (!path.endsWith(Listing.REGO_SUFFIX)) {
            FolderFile file = FolderFile.check(path, bytes, limits);
            return reading(text, file.errors(), file.warnings(), null);
        }
        if (text.isPresent() && transactions.read(Actor.system(organization), tx -> RegoModules.has(tx, text.get()))) {
            return reading(text, List.of(), List.of(), null);
        }
        try {
            Compilation compiled = modules.compile(organization, bytes, limits);
            return reading(text, compiled.errors(), List.of(), compiled);
        } catch (OpaUnavailableException e) {
            return FolderReading.refused(String.valueOf(e.getMessage()));
        }
    }

    /** For any file of a policy project. Returns its warnings. */
    List<Diagnostic> requireValid(UUID organization, String path, String content) {
        DraftFiles.checkPaths(Set.of(path));
        if (path.equals(PolicyFile.PATH)) {
            PolicyFile file = PolicyFile.parse(content, limits);
            PolicyFiles.refuseIfAny(file.errors());
            return file.warnings();
        }
        FolderReading file = check(organization, path, content.getBytes(UTF_8));
        PolicyFiles.refuseIfAny(file.errors());
        return file.warnings();
    }

    private static FolderReading reading(
            Optional<String> text, List<Diagnostic> errors, List<Diagnostic> warnings, @Nullable Compilation compiled) {
        return new FolderReading(
                errors.isEmpty() ? text.orElseThrow() : "", errors, warnings, compiled, /* settled= */ true);
    }
}
