package dev.countersign.cli;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlValue;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;

/** The policy formats that the offline commands read. */
enum Dialect {
    GITLAB,
    POLICY_BOT,
    REGO;

    static final String HELP = "gitlab, policy-bot or rego. By default it is told from the file.";

    private static final Pattern GITLAB_KEY = Pattern.compile("^\\w+_policy *:", Pattern.MULTILINE);
    private static final List<String> POLICY_BOT_KEYS =
            List.of("policy", "approval_rules", "approval_defaults", "remote");
    /** Finds them in a file too broken to be parsed. */
    private static final Pattern POLICY_BOT_KEY =
            Pattern.compile("^(?:" + String.join("|", POLICY_BOT_KEYS) + ") *:", Pattern.MULTILINE);

    private static final Pattern POLICY_BOT_NAME = Pattern.compile("\\.policy\\.ya?ml$");
    private static final Pattern REGO_PACKAGE = Pattern.compile("^package\\s+\\w");

    /** The source is what an error calls the policy. */
    static Dialect named(String name, String source) {
        return switch (name) {
            case "gitlab" -> GITLAB;
            case "policy-bot" -> POLICY_BOT;
            case "rego" -> REGO;
            default ->
                throw new UnusableInputException(source + ": the dialect " + Wording.quote(name)
                        + " is not supported by this version, which reads \"gitlab\", \"policy-bot\" and \"rego\".");
        };
    }

    /**
     * Text that looks like no dialect goes to GitLab's reader, whose errors say what is missing. So does an empty file,
     * unless its name is policy-bot's: there it approves everything, which must not follow from a guess.
     */
    static Dialect detect(String text, String source) {

        if (source.endsWith(".rego") || startsWithPackage(text)) {
            return REGO;
        }
        if (GITLAB_KEY.matcher(text).find() || source.replace('\\', '/').endsWith(PolicyFile.PATH)) {
            return GITLAB;
        }
        if (POLICY_BOT_NAME.matcher(source).find()
                || POLICY_BOT_KEY.matcher(text).find()
                || hasPolicyBotKey(text)) {
            return POLICY_BOT;
        }
        return GITLAB;
    }

    /** Asked first, since a rule such as {@code policy := 1} looks like a key of YAML. */
    private static boolean startsWithPackage(String text) {
        return TextDecoder.withoutMark(text)
                .lines()
                .map(String::strip)
                .filter(line -> !line.isEmpty() && !line.startsWith("#"))
                .limit(1)
                .anyMatch(REGO_PACKAGE.asPredicate());
    }

    private static boolean hasPolicyBotKey(String text) {
        return YamlReader.read(text, PolicyLimits.DEFAULT, new Diagnostics())
                .map(node -> YamlValue.of(node, "", new Diagnostics()))
                .filter(root -> !Collections.disjoint(root.fields().keys(), POLICY_BOT_KEYS))
                .isPresent();
    }
}
