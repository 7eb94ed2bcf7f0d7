package dev.countersign.hosts.github;

import dev.countersign.testing.fake.FakeHost.Account;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A repository's rulesets and classic protection, and what they allow. */
final class Rules {
    final List<ObjectNode> rulesets = new ArrayList<>();

    /** By branch, in the form in which it is written. */
    final Map<String, ObjectNode> classic = new HashMap<>();

    private final Repository repository;

    Rules(Repository repository) {
        this.repository = repository;
    }

    List<ObjectNode> all() {
        return Stream.concat(rulesets.stream(), repository.org.rulesets.stream())
                .toList();
    }

    List<ObjectNode> inForce(String branch) {
        return all().stream()
                .filter(ruleset -> ruleset.path("enforcement").asString().equals("active")
                        && matches(ruleset.at("/conditions/ref_name/include"), branch)
                        && !matches(ruleset.at("/conditions/ref_name/exclude"), branch))
                .toList();
    }

    boolean isProtected(String branch) {
        return classic.containsKey(branch) || !inForce(branch).isEmpty();
    }

    boolean allowsPush(Account who, String branch, String sha) {
        boolean creation = !repository.branches.containsKey(branch);
        return repository.mayWrite(who)
                && binding(who, branch, /* inPullRequest= */ false).allMatch(rule -> switch (rule.path("type")
                        .asString()) {
                    case "pull_request", "update", "merge_queue" -> creation;
                    case "creation" -> !creation;
                    case "required_status_checks" ->
                        (creation
                                        && rule.at("/parameters/do_not_enforce_on_create")
                                                .asBoolean(false))
                                || passes(rule, sha);
                    default -> true;
                })
                && classic(who, branch)
                        .map(rule -> !rule.hasNonNull("required_pull_request_reviews") && classicPasses(rule, who, sha))
                        .orElse(true);
    }

    boolean allowsRemoval(Account who, String branch) {
        return binding(who, branch, /* inPullRequest= */ false)
                .noneMatch(rule -> rule.path("type").asString().equals("deletion"));
    }

    /** @param sha the pull request's head, or its group's commit */
    boolean allowsMerge(Account who, PullRequest pull, String sha) {
        long approvals = pull.reviews.stream()
                .filter(review -> review.state().equals("APPROVED"))
                .map(PullRequest.Review::user)
                .distinct()
                .count();
        return repository.mayWrite(who)
                && binding(who, pull.target, /* inPullRequest= */ true)
                        .allMatch(rule -> switch (rule.path("type").asString()) {
                            case "pull_request" ->
                                approvals
                                        >= rule.at("/parameters/required_approving_review_count")
                                                .asInt(0);
                            case "update" -> false;
                            case "merge_queue" -> !sha.equals(pull.head);
                            case "required_status_checks" -> passes(rule, sha);
                            default -> true;
                        })
                && classic(who, pull.target)
                        .map(rule -> classicPasses(rule, who, sha)
                                && approvals
                                        >= rule.at("/required_pull_request_reviews/required_approving_review_count")
                                                .asInt(0))
                        .orElse(true);
    }

    private Stream<JsonNode> binding(Account who, String branch, boolean inPullRequest) {
        return inForce(branch).stream()
                .filter(ruleset -> ruleset.path("bypass_actors")
                        .valueStream()
                        .noneMatch(actor -> standsFor(actor, who)
                                && (inPullRequest
                                        || !actor.path("bypass_mode")
                                                .asString("")
                                                .equals("pull_request"))))
                .flatMap(ruleset -> ruleset.path("rules").valueStream());
    }

    /** The organization's owner is in every team and has every role. */
    private boolean standsFor(JsonNode actor, Account who) {
        return actor.path("actor_type").asString().equals("User")
                ? actor.path("actor_id").asString().equals(who.id())
                : who.equals(repository.org.owner);
    }

    private Optional<ObjectNode> classic(Account who, String branch) {
        return Optional.ofNullable(classic.get(branch))
                .filter(rule -> rule.path("enforce_admins").asBoolean(false) || !who.equals(repository.org.owner));
    }

    private boolean classicPasses(JsonNode rule, Account who, String sha) {
        return !rule.path("lock_branch").asBoolean(false)
                && (!rule.hasNonNull("restrictions")
                        || rule.at("/restrictions/users")
                                .valueStream()
                                .anyMatch(login -> login.asString().equals(who.login())))
                && rule.at("/required_status_checks/checks")
                        .valueStream()
                        .allMatch(check -> isGreen(check, "app_id", sha));
    }

    private boolean passes(JsonNode rule, String sha) {
        return rule.at("/parameters/required_status_checks")
                .valueStream()
                .allMatch(check -> isGreen(check, "integration_id", sha));
    }

    private boolean isGreen(JsonNode check, String pin, String sha) {
        long app = check.path(pin).asLong(-1);
        World world = repository.world;
        return repository
                .statuses(sha)
                .filter(status ->
                        status.context().equalsIgnoreCase(check.path("context").asString()))
                .findFirst()
                .filter(status -> status.state().equals("success")
                        && (app == -1 || (app == world.appId && status.creator().equals(world.bot))))
                .isPresent();
    }

    private boolean matches(JsonNode patterns, String branch) {
        return patterns.valueStream().map(JsonNode::asString).anyMatch(pattern -> switch (pattern) {
            case "~ALL" -> true;
            case "~DEFAULT_BRANCH" -> branch.equals(repository.defaultBranch);
            default ->
                ("refs/heads/" + branch)
                        .matches(Pattern.quote(pattern)
                                .replace("**/", "\0")
                                .replace("*", "\\E[^/]*\\Q")
                                .replace("\0", "\\E(.*/)?\\Q"));
        });
    }
}
