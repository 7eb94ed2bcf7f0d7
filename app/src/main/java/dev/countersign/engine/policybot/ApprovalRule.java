package dev.countersign.engine.policybot;

import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlNode;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@code approval_rules}.
 *
 * @param label the name in quotes, for sentences
 * @param how the ways to approve, after a space, if a plain review is not one of them
 */
record ApprovalRule(
        String name,
        String label,
        @Nullable String description,
        Predicates predicates,
        RuleOptions options,
        String how,
        Requires requires,
        Optional<YamlNode> source) {
    private static final int LONGEST_DESCRIPTION = 1_000;

    /**
     * What meets the rule.
     *
     * @param from the actors in words
     * @param codeowners ours, not policy-bot's: each changed file needs the approval of one of its owners
     */
    record Requires(int count, Actors actors, String from, boolean codeowners, Predicates conditions) {
        static Requires read(Block block) {
            int count = block.count("count");
            Actors actors = Actors.read(block);
            if (count > 0 && actors.namesNobody()) {
                block.get("count")
                        .warn("can never be met, since no users, teams, organizations or permissions stand beside it.");
            }
            return new Requires(
                    count,
                    actors,
                    actors.describe(),
                    block.flag("codeowners", false),
                    block.block("conditions", Predicates::read));
        }
    }

    static ApprovalRule read(Block block, Optional<YamlNode> source, RuleOptions defaults) {
        String name = block.get("name").literal().orElse("");
        String description = block.textOrNull("description");
        Predicates predicates = block.block("if", Predicates::read);
        RuleOptions options = block.shared(block.block("options", written -> RuleOptions.read(written, defaults)));
        Requires requires = block.block("requires", Requires::read);
        if (!requires.actors().namesNobody()
                && requires.count() == 0
                && !block.get("requires").fields().keys().contains("count")) {
            block.get("requires").warn("names people but has no \"count\", so none of them has to approve.");
        }
        return new ApprovalRule(
                name,
                Wording.quote(name),
                description == null ? null : Wording.shorten(description, LONGEST_DESCRIPTION),
                predicates,
                options,
                options.methods().takesAnyReview()
                        ? ""
                        : " (by " + options.methods().describe() + ")",
                requires,
                source);
    }
}
