package dev.countersign.engine.policybot;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Reference;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.List;
import java.util.stream.Stream;

/** The approval rules of one file, how they combine, and who may disapprove. */
public final class BotPolicy implements PolicyBotFile.Content {
    private final List<ApprovalRule> rules;
    private final Combination.Group approval;
    private final Disapproval disapproval;

    private final List<Reference> references;

    BotPolicy(
            List<ApprovalRule> rules, Combination.Group approval, Disapproval disapproval, List<Reference> references) {
        this.references = references;
        this.rules = rules;
        this.approval = approval;
        this.disapproval = disapproval;
    }

    /**
     * Reads a text that was found to be a valid policy before. Not for people's input, since it sets no limits.
     *
     * @throws IllegalArgumentException when it is none
     */
    public static BotPolicy fromChecked(String text) {
        PolicyBotFile file = PolicyBotFile.parse(text, PolicyLimits.ALREADY_CHECKED);
        if (file.content() instanceof BotPolicy policy) {
            return policy;
        }
        throw new IllegalArgumentException("Not a valid policy: " + file.errors());
    }

    /** Of the rules that the policy uses, in the order of their first mention. */
    public List<String> ruleNames() {
        return rules.stream().map(ApprovalRule::name).toList();
    }

    /** Every user, team and organization that the file names, once each. */
    public List<Reference> references() {
        return references;
    }

    /** Each rule that the policy uses, alone and with aliases written out. */
    public List<String> ruleTexts() {
        return rules.stream()
                .map(rule -> rule.source().map(YamlWriter::write).orElse(""))
                .toList();
    }

    /** Whether the repository's name can change its verdict. */
    public boolean looksAtRepository() {
        return Stream.concat(
                        Stream.of(disapproval.predicates()),
                        rules.stream()
                                .flatMap(rule -> Stream.of(
                                        rule.predicates(), rule.requires().conditions())))
                .flatMap(predicates -> predicates.all().stream())
                .anyMatch(predicate -> predicate.name().equals("repository"));
    }

    public boolean needsCodeOwners() {
        return rules.stream().anyMatch(rule -> rule.requires().codeowners());
    }

    List<ApprovalRule> rules() {
        return rules;
    }

    Combination.Group approval() {
        return approval;
    }

    Disapproval disapproval() {
        return disapproval;
    }
}
