package dev.countersign.engine.policybot;

import dev.countersign.engine.Requirement;

/**
 * A pending rule's wish that reviewers be asked. Drafts, and who has been asked already, are the caller's to mind.
 *
 * @param count how many to ask, where the mode picks at random
 * @param actors whom the rule names, or the owners of some of the changed files
 * @param requirement the approvals that are owed, with who could give them and who has
 */
public record ReviewRequest(String rule, Mode mode, int count, Actors actors, Requirement requirement) {
    public enum Mode {
        RANDOM_USERS,
        ALL_USERS,
        TEAMS
    }
}
