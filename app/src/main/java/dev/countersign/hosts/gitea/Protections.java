package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A repository's branch protection rules. */
final class Protections {
    private final Api api;
    private final Repositories repositories;

    Protections(Api api, Repositories repositories) {
        this.api = api;
        this.repositories = repositories;
    }

    List<Rule> rules(HostRepository repository) {
        return Lists.unpaged(api, Call.get(path(repository), Need.ADMINISTER_REPOSITORY)).stream()
                .map(Rule::new)
                .toList();
    }

    /**
     * Gitea says which rule applies only for a branch that exists. For any other the new rule goes last, where it
     * displaces nothing, and a later call moves it ahead if need be.
     */
    void protect(HostRepository repository, String branch) {
        String applied = appliedRule(repository, branch);
        List<Rule> rules = rules(repository);
        Rule inForce = rules.stream()
                .filter(rule -> rule.name().equals(applied))
                .findFirst()
                .orElse(null);
        Rule exact = rules.stream()
                .filter(rule -> rule.isExactlyFor(branch))
                .findFirst()
                .orElse(null);
        if (exact != null && (inForce == null || inForce.isExactlyFor(branch))) {
            return;
        }
        String name = exact == null ? Rule.literal(branch) : exact.name();
        Map<String, Object> settings = new HashMap<>(Map.of("enable_push", false, "enable_force_push", false));
        if (inForce != null) {
            settings.putAll(inForce.handOver(name, exact));
            // Lower goes first, but 0 means "last".
            settings.put(
                    "priority",
                    Math.min(0, rules.stream().mapToLong(Rule::priority).min().orElse(0)) - 1);
        }
        if (exact == null) {
            settings.put("rule_name", name);
            create(repository, branch, settings);
        } else {
            patch(repository, name, settings);
        }
        String nowApplied = appliedRule(repository, branch);
        if (nowApplied != null && !nowApplied.equals(name)) {
            throw refused("Gitea applies the rule '" + nowApplied + "' to " + branch + ". Move the rule '" + name
                    + "' ahead of it.");
        }
    }

    List<String> requireStatus(HostRepository repository, String name) {
        Rule rule = read(repository, name);
        if (rule.describe().gated()) {
            return List.of();
        }
        Call call = new Call("PATCH", path(repository, name), Need.ADMINISTER_REPOSITORY, rule.gate());
        if (!new Rule(api.json(call)).describe().gated()) {
            throw refused("Gitea accepted " + call + ", but the rule still does not require our status.");
        }
        return rule.dormantChecks();
    }

    void releaseStatus(HostRepository repository, String name) {
        patch(repository, name, read(repository, name).release());
    }

    void createRule(HostRepository repository, String name, boolean openToWriters) {
        api.json(new Call(
                "POST",
                path(repository),
                Need.ADMINISTER_REPOSITORY,
                Map.of("rule_name", name, "enable_push", openToWriters, "enable_force_push", false)));
    }

    void restrictPushes(HostRepository repository, String name, Set<String> logins) {
        if (!patch(repository, name, read(repository, name).restrict(logins))
                .describe()
                .isClosedToAllBut(logins)) {
            throw refused("Gitea accepted the change, but the rule '" + name + "' still allows direct pushes.");
        }
    }

    void narrowPushes(HostRepository repository, String name, boolean toItsList, boolean withoutForce) {
        patch(repository, name, Rule.narrow(toItsList, withoutForce));
    }

    private Rule read(HostRepository repository, String name) {
        return new Rule(api.json(Call.get(path(repository, name), Need.ADMINISTER_REPOSITORY)));
    }

    private Rule patch(HostRepository repository, String name, Map<String, Object> settings) {
        return new Rule(api.json(new Call("PATCH", path(repository, name), Need.ADMINISTER_REPOSITORY, settings)));
    }

    private void create(HostRepository repository, String branch, Map<String, Object> settings) {
        try {
            api.json(new Call("POST", path(repository), Need.ADMINISTER_REPOSITORY, settings));
        } catch (HostException e) {
            // Gitea answers 403 when someone else has just created it.
            if (rules(repository).stream().noneMatch(rule -> rule.isExactlyFor(branch))) {
                throw e;
            }
        }
    }

    private @Nullable String appliedRule(HostRepository repository, String branch) {
        return repositories.branch(repository, branch).map(HostBranch::rule).orElse(null);
    }

    private static HostException refused(String message) {
        return new HostException(HostException.Reason.REFUSED, message, null);
    }

    private static String path(HostRepository repository) {
        return Call.path(repository) + "/branch_protections";
    }

    private static String path(HostRepository repository, String rule) {
        return path(repository) + "/" + Call.encode(rule);
    }
}
