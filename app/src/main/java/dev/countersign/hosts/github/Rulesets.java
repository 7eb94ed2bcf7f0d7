package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One reading of the rulesets over a repository, its organization's included. Details are read when first needed. */
final class Rulesets {
    static final Set<String> AGAINST_PUSHES = Set.of("pull_request", "update", "merge_queue");
    private static final int MAX_PER_REPOSITORY = 75;

    /** One rule that someone else has in force on a branch. */
    record Rule(String type, boolean bindsEveryone) {
        boolean governsLanding() {
            return Rulesets.governsLanding(type);
        }
    }

    private final Repo repo;
    private final boolean available;
    private final List<Json> summaries;
    private final Map<String, Json> details = new HashMap<>();
    private @Nullable Set<String> ourBranches;

    private Rulesets(Repo repo, boolean available, List<Json> summaries) {
        this.repo = repo;
        this.available = available;
        this.summaries = summaries;
    }

    static Rulesets read(Repo repo) {
        try {
            return new Rulesets(repo, true, repo.list("/rulesets?includes_parents=true", Need.METADATA, Json::id));
        } catch (HostException e) {
            if (!isBeyondThePlan(e)) {
                throw e;
            }
            return new Rulesets(repo, false, List.of());
        }
    }

    /** Only its words tell this refusal from a missing permission. */
    static boolean isBeyondThePlan(HostException e) {
        return e.reason() == Reason.REFUSED && String.valueOf(e.getMessage()).contains("Upgrade to GitHub");
    }

    static List<String> patterns(Json list) {
        return list.isAbsent() ? List.of() : list.texts();
    }

    boolean hasRoom() {
        return available && summaries.stream().filter(Rulesets::isLocal).count() < MAX_PER_REPOSITORY;
    }

    Optional<String> ourId(String branch) {
        return idOf(repo.contexts().of(branch));
    }

    OurRuleset ours(String branch) {
        return new OurRuleset(
                repo.contexts(), branch, ourId(branch).map(this::detail).orElse(null));
    }

    /** Those that have a ruleset of ours, whether they exist or not. */
    Set<String> ourBranches() {
        if (ourBranches == null) {
            ourBranches = summaries.stream()
                    .flatMap(summary -> branchOf(summary).stream())
                    .collect(toSet());
        }
        return ourBranches;
    }

    /** GitHub's word on which apply. It is asked only about a branch on which one may govern how changes land. */
    List<Rule> ofOthers(String branch) {
        Map<String, Json> others = summaries.stream()
                .filter(summary ->
                        isActiveOnBranches(summary) && branchOf(summary).isEmpty())
                .collect(toMap(Json::id, summary -> detail(summary.id())));
        if (others.values().stream().noneMatch(ruleset -> mayGovern(ruleset, branch))) {
            return List.of();
        }
        List<Rule> rules = new ArrayList<>();
        for (Json rule : repo.list("/rules/branches/" + Call.encodeKeepingSlashes(branch), Need.METADATA, Json::node)) {
            Json ruleset = others.get(Long.toString(rule.at("ruleset_id").number()));
            if (ruleset != null) {
                rules.add(new Rule(rule.at("type").text(), bindsEveryone(ruleset)));
            }
        }
        return rules;
    }

    /** The repository's own that are not ours, and may govern how changes land on the branch. */
    List<Json> editableOthers(String branch) {
        return summaries.stream()
                .filter(summary -> isLocal(summary)
                        && isActiveOnBranches(summary)
                        && branchOf(summary).isEmpty())
                .map(summary -> detail(summary.id()))
                .filter(ruleset -> mayGovern(ruleset, branch))
                .toList();
    }

    /** The repository's own that may apply to the branch, whatever they ask at present and even if switched off. */
    List<Json> editableOn(String branch) {
        return summaries.stream()
                .filter(summary -> isLocal(summary)
                        && isForBranches(summary)
                        && branchOf(summary).isEmpty())
                .map(summary -> detail(summary.id()))
                .filter(ruleset -> mayInclude(ruleset, branch))
                .toList();
    }

    /** One of the repository's own. */
    Optional<Json> named(String name) {
        return idOf(name).map(this::detail);
    }

    private Optional<String> idOf(String name) {
        return summaries.stream()
                .filter(summary -> isLocal(summary) && summary.at("name").text().equalsIgnoreCase(name))
                .map(Json::id)
                .findFirst();
    }

    private boolean mayGovern(Json ruleset, String branch) {
        Json rules = ruleset.at("rules");
        return (rules.isAbsent()
                        || rules.list().stream()
                                .anyMatch(rule -> governsLanding(rule.at("type").text())))
                && mayInclude(ruleset, branch);
    }

    /** Errs towards yes: it compares a pattern only up to its first wildcard, and leaves exclusions aside. */
    private boolean mayInclude(Json ruleset, String branch) {
        Json include = ruleset.at("conditions").at("ref_name").at("include");
        String ref = ("refs/heads/" + branch).toLowerCase(Locale.ROOT);
        return include.isAbsent()
                || include.texts().stream()
                        .anyMatch(pattern -> pattern.equals("~DEFAULT_BRANCH")
                                ? branch.equals(repo.repository().defaultBranch())
                                : !pattern.startsWith("refs/")
                                        || ref.startsWith(
                                                pattern.toLowerCase(Locale.ROOT).replaceFirst("[*?\\[\\\\].*", "")));
    }

    /** From its name, or from its conditions where the name had to be cut. */
    private Optional<String> branchOf(Json summary) {
        String name = summary.at("name").text();
        if (!isLocal(summary) || !repo.contexts().isOurs(name)) {
            return Optional.empty();
        }
        Predicate<String> fits = branch -> repo.contexts().of(branch).equalsIgnoreCase(name);
        return Optional.of(repo.contexts().shownBranch(repo.contexts().respelled(name)))
                .filter(fits)
                .or(() -> patterns(detail(summary.id())
                                .at("conditions")
                                .at("ref_name")
                                .at("include"))
                        .stream()
                        .map(pattern -> pattern.replaceFirst("^refs/heads/", ""))
                        .filter(fits)
                        .findFirst());
    }

    private Json detail(String id) {
        return details.computeIfAbsent(
                id, any -> repo.read("/rulesets/" + id + "?includes_parents=true", Need.METADATA));
    }

    /** Whoever may bypass only in a pull request still cannot push. An organization's actors are hidden from us. */
    private static boolean bindsEveryone(Json ruleset) {
        Json actors = ruleset.at("bypass_actors");
        return !actors.isAbsent()
                && actors.list().stream()
                        .allMatch(actor -> actor.at("bypass_mode").textOrEmpty().equals("pull_request"));
    }

    private static boolean governsLanding(String type) {
        return AGAINST_PUSHES.contains(type) || type.equals("required_status_checks");
    }

    private static boolean isActiveOnBranches(Json summary) {
        return summary.at("enforcement").text().equals("active") && isForBranches(summary);
    }

    private static boolean isForBranches(Json summary) {
        return Set.of("branch", "").contains(summary.at("target").textOrEmpty());
    }

    private static boolean isLocal(Json summary) {
        return summary.at("source_type").textOrEmpty().equals("Repository");
    }
}
