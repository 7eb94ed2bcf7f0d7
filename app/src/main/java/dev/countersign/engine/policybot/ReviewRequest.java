package dev.countersign.engine.policybot;

import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Snapshot;
import java.util.List;

/**
 * A pending rule's wish that reviewers be asked. Who has been asked already, and who can see the repository, are the
 * caller's to mind.
 *
 * @param count how many to ask, where the mode picks at random
 * @param eligible all who could approve, but for the author
 * @param named those of them that the rule names, or names a team or an organization of
 * @param teams as the policy or CODEOWNERS has them
 * @param permissions as the rule lists them. Only a grant of exactly one of these makes a reviewer
 */
public record ReviewRequest(
        String rule,
        Mode mode,
        int count,
        List<String> eligible,
        List<String> named,
        List<String> teams,
        List<RepositoryPermission> permissions) {

    public enum Mode {
        RANDOM_USERS,
        ALL_USERS,
        TEAMS
    }

    /** What a rule would ask for, if the whole policy turns out to wait for it. */
    record Wish(String rule, RuleOptions.RequestReview options, Actors actors, Requirement requirement) {

        ReviewRequest spelledOut(PullRequest request) {
            List<String> eligible = requirement.eligible().stream()
                    .filter(user -> !user.equals(request.author()))
                    .toList();
            List<String> users = request.usernames(actors.users());
            List<String> named = eligible.stream()
                    .filter(user -> {
                        Snapshot.Person person = request.person(user);
                        return users.contains(user) || (person != null && actors.nameAGroupOf(person));
                    })
                    .toList();
            return new ReviewRequest(
                    rule,
                    options.mode(),
                    options.count() == 0 ? requirement.required() : options.count(),
                    eligible,
                    named,
                    actors.teams(),
                    actors.permissions());
        }
    }
}
