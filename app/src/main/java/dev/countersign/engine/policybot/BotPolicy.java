package dev.countersign.engine.policybot;

import java.util.List;

/** The approval rules of one file, how they combine, and who may disapprove. */
public final class BotPolicy implements PolicyBotFile.Content {
    private final List<ApprovalRule> rules;
    private final Combination.Group approval;
    private final Disapproval disapproval;

    BotPolicy(List<ApprovalRule> rules, Combination.Group approval, Disapproval disapproval) {
        this.rules = rules;
        this.approval = approval;
        this.disapproval = disapproval;
    }

    /** Of the rules that the policy uses, in the order of their first mention. */
    public List<String> ruleNames() {
        return rules.stream().map(ApprovalRule::name).toList();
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
