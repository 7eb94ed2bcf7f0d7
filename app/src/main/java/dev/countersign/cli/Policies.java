package dev.countersign.cli;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;

/** Loads a policy in whichever dialect it is written. */
final class Policies {
    private static final Pattern GITLAB = Pattern.compile("^\\w+_policy *:", Pattern.MULTILINE);
    private static final Pattern POLICY_BOT =
            Pattern.compile("^(?:policy|approval_rules|remote) *:", Pattern.MULTILINE);
    private static final Pattern REGO = Pattern.compile("^package +\\w", Pattern.MULTILINE);

    private Policies() {}

    static PolicyFile load(Path file, Optional<String> dialect) {
        byte[] bytes = InputFiles.read(file, PolicyLimits.DEFAULT.maxBytes());
        requireGitLab(
                file.toString(),
                dialect.orElseGet(() -> detect(TextDecoder.decode(bytes).orElse(""))));
        return PolicyFile.parse(bytes, PolicyLimits.DEFAULT);
    }

    static PolicyFile parse(String text, Optional<String> dialect) {
        requireGitLab("policy", dialect.orElseGet(() -> detect(text)));
        return PolicyFile.parse(text, PolicyLimits.DEFAULT);
    }

    /** Errors, then warnings. */
    static void printDiagnostics(Path file, PolicyFile policy, PrintWriter out) {
        InputFiles.errors(file, policy.errors()).forEach(out::println);
        policy.warnings().forEach(warning -> out.println(InputFiles.located(file, "warning", warning)));
    }

    /** Text that looks like no dialect goes to GitLab's reader, whose errors say what is missing. */
    private static String detect(String text) {
        if (GITLAB.matcher(text).find()) {
            return "gitlab";
        }
        if (POLICY_BOT.matcher(text).find()) {
            return "policy-bot";
        }
        return REGO.matcher(text).find() ? "rego" : "gitlab";
    }

    private static void requireGitLab(String source, String dialect) {
        if (!dialect.equals("gitlab")) {
            throw new UnusableInputException(source + ": the dialect " + Wording.quote(dialect)
                    + " is not supported by this version, which reads only \"gitlab\".");
        }
    }
}
