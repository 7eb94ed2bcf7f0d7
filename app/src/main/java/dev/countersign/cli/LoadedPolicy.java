package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.engine.cases.EnforcedAs;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.PolicyBotEngine;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.engine.policybot.RemotePointer;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** A policy file, in whichever dialect it is written. */
sealed interface LoadedPolicy permits LoadedPolicy.GitLab, LoadedPolicy.PolicyBot, LoadedPolicy.Listings, LoadedRego {
    List<Diagnostic> errors();

    List<Diagnostic> warnings();

    /** What a valid file holds, such as "2 approval policies". */
    String contents();

    Decision evaluate(Snapshot snapshot);

    /** As a server would. One that cannot be read is an error all the same. */
    default Decision evaluate(Snapshot snapshot, EnforcedAs enforced) {
        return evaluate(snapshot);
    }

    /** How many a valid file holds. */
    default int policyCount() {
        return 1;
    }

    static LoadedPolicy load(Path file, Optional<String> dialect) {
        byte[] bytes = InputFiles.read(file, PolicyLimits.DEFAULT.maxBytes());
        if (dialect.isEmpty() && String.valueOf(file.getFileName()).equals(FolderFile.nameOf(Manifest.PATH))) {
            return new Listings(Manifest.parse(bytes, PolicyLimits.DEFAULT));
        }
        // Bytes that are no text are not an empty file, and either reader refuses them.
        Dialect chosen = dialect.map(name -> Dialect.named(name, file.toString()))
                .or(() -> TextDecoder.decode(bytes).map(text -> Dialect.detect(text, file.toString())))
                .orElse(Dialect.GITLAB);
        return switch (chosen) {
            case REGO -> LoadedRego.of(bytes, String.valueOf(file.getFileName()));
            case GITLAB -> new GitLab(PolicyFile.parse(bytes, PolicyLimits.DEFAULT));
            case POLICY_BOT ->
                new PolicyBot(PolicyBotFile.parse(bytes, PolicyLimits.DEFAULT), String.valueOf(file.getFileName()));
        };
    }

    static LoadedPolicy parse(String text, Optional<String> dialect) {
        return switch (dialect.map(name -> Dialect.named(name, "policy"))
                .orElseGet(() -> Dialect.detect(text, "policy"))) {
            case REGO -> LoadedRego.of(text.getBytes(UTF_8), "policy");
            case GITLAB -> new GitLab(PolicyFile.parse(text, PolicyLimits.DEFAULT));
            case POLICY_BOT -> new PolicyBot(PolicyBotFile.parse(text, PolicyLimits.DEFAULT), "policy");
        };
    }

    /** Errors, then warnings. */
    default void printDiagnostics(Path file, PrintWriter out) {
        InputFiles.errors(file, errors()).forEach(out::println);
        warnings().forEach(warning -> out.println(InputFiles.located(file, "warning", warning)));
    }

    record GitLab(PolicyFile file) implements LoadedPolicy {
        @Override
        public List<Diagnostic> errors() {
            return file.errors();
        }

        @Override
        public List<Diagnostic> warnings() {
            return file.warnings();
        }

        @Override
        public String contents() {
            int count = file.policies().size();
            return count + (count == 1 ? " approval policy" : " approval policies");
        }

        @Override
        public Decision evaluate(Snapshot snapshot) {
            return GitLabEngine.evaluateFile(file, snapshot);
        }

        @Override
        public Decision evaluate(Snapshot snapshot, EnforcedAs enforced) {
            return file.valid() ? enforced.decide(file.policies(), snapshot) : evaluate(snapshot);
        }

        @Override
        public int policyCount() {
            return file.policies().size();
        }
    }

    record PolicyBot(PolicyBotFile file, String name) implements LoadedPolicy {
        @Override
        public List<Diagnostic> errors() {
            return file.errors();
        }

        @Override
        public List<Diagnostic> warnings() {
            return file.warnings();
        }

        @Override
        public String contents() {
            if (file.content() instanceof RemotePointer pointer) {
                return "a policy-bot pointer to " + Wording.quote(pointer.repository()) + ", which was not followed";
            }
            int count = file.content() instanceof BotPolicy policy
                    ? policy.ruleNames().size()
                    : 0;
            return "a policy-bot policy with " + Wording.count(count, "rule");
        }

        @Override
        public Decision evaluate(Snapshot snapshot) {
            return PolicyBotEngine.evaluateFile(file, name, snapshot);
        }

        @Override
        public Decision evaluate(Snapshot snapshot, EnforcedAs enforced) {
            return file.content() instanceof BotPolicy policy
                    ? enforced.decide(policy, name, snapshot)
                    : evaluate(snapshot);
        }
    }

    record Listings(Manifest manifest) implements LoadedPolicy {
        @Override
        public List<Diagnostic> errors() {
            return manifest.errors();
        }

        @Override
        public List<Diagnostic> warnings() {
            return manifest.warnings();
        }

        @Override
        public String contents() {
            return "a manifest of " + Wording.count(manifest.listings().size(), "file");
        }

        @Override
        public Decision evaluate(Snapshot snapshot) {
            throw new UnusableInputException("A manifest holds no rules. Evaluate one of the files that it lists.");
        }
    }
}
