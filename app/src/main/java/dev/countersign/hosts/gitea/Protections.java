package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.FlatSettings;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A repository's branch protection rules. */
final class Protections {
    private static final String PART = "rule ";

    private final Api api;
    private final Dialect dialect;
    private final StatusContext ours;
    private final Repositories repositories;

    Protections(Api api, Dialect dialect, StatusContext ours, Repositories repositories) {
        this.api = api;
        this.dialect = dialect;
        this.ours = ours;
        this.repositories = repositories;
    }

    List<Rule> rules(HostRepository repository) {
        return Lists.unpaged(api, Call.get(path(repository), Need.ADMINISTER_REPOSITORY)).stream()
                .map(json -> new Rule(dialect, ours, json))
                .toList();
    }

    /**
     * The host says which rule applies only for a branch that exists. For any other, Gitea's new rule goes last, where
     * it displaces nothing, and a later call moves it ahead if need be.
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
        if (!dialect.ordersRulesByPriority()) {
            requireFirstPlace(repository, branch, rules, inForce);
        }
        Map<String, Object> settings = Rule.fresh(dialect, /* openToWriters= */ false);
        if (inForce != null) {
            settings.putAll(inForce.handOver(name, exact));
            if (dialect.ordersRulesByPriority()) {
                // Lower goes first, but 0 means "last".
                settings.put(
                        "priority",
                        Math.min(
                                        0,
                                        rules.stream()
                                                .mapToLong(Rule::priority)
                                                .min()
                                                .orElse(0))
                                - 1);
            }
        }
        if (exact == null) {
            settings.put("rule_name", name);
            create(repository, branch, settings);
        } else {
            patch(repository, name, settings);
        }
        String nowApplied = appliedRule(repository, branch);
        if (nowApplied != null && !nowApplied.equals(name)) {
            throw HostException.refused(api.product() + " applies the rule '" + nowApplied + "' to " + branch
                    + ". Move the rule '" + name + "' ahead of it.");
        }
    }

    List<String> requireStatus(HostRepository repository, String name) {
        Rule rule = read(repository, name);
        if (rule.describe().gated()) {
            return List.of();
        }
        Call call = new Call("PATCH", path(repository, name), Need.ADMINISTER_REPOSITORY, rule.gate());
        if (!new Rule(dialect, ours, api.json(call)).describe().gated()) {
            throw HostException.refused(
                    api.product() + " accepted " + call + ", but the rule still does not require our status.");
        }
        return rule.dormantChecks();
    }

    void releaseStatus(HostRepository repository, String name) {
        patch(repository, name, read(repository, name).release());
    }

    void createRule(HostRepository repository, String name, boolean openToWriters) {
        Map<String, Object> settings = Rule.fresh(dialect, openToWriters);
        // On Forgejo a plain name takes over at once, and would open a branch that a glob has been holding shut.
        String displaced =
                !dialect.ordersRulesByPriority() && Rule.isPlain(name) ? appliedRule(repository, name) : null;
        if (displaced != null) {
            settings.putAll(read(repository, displaced).handOver(name, null));
        }
        settings.put("rule_name", name);
        api.json(new Call("POST", path(repository), Need.ADMINISTER_REPOSITORY, settings));
    }

    void restrictPushes(HostRepository repository, String name, Set<String> logins) {
        if (!patch(repository, name, read(repository, name).restrict(logins))
                .describe()
                .isClosedToAllBut(logins)) {
            throw HostException.refused(
                    api.product() + " accepted the change, but the rule '" + name + "' still allows direct pushes.");
        }
    }

    void narrowPushes(HostRepository repository, String name, boolean toItsList, boolean withoutForce) {
        patch(repository, name, Rule.narrow(dialect, toItsList, withoutForce));
    }

    void setBypass(HostRepository repository, String name, List<HostAccount> accounts) {
        Set<String> wanted = accounts.stream()
                .map(account -> BypassList.key(account.login()))
                .collect(toSet());
        Set<String> listed = read(repository, name).describe().bypassers();
        if (listed == null && !wanted.isEmpty()) {
            throw HostException.refused("This version of " + api.product() + " has no bypass list for branch rules.");
        }
        if (listed != null
                && !listed.equals(wanted)
                && !wanted.equals(patch(repository, name, BypassList.of(wanted))
                        .describe()
                        .bypassers())) {
            throw HostException.refused(api.product() + " accepted the change, but the bypass list of the rule '" + name
                    + "' is not " + new TreeSet<>(wanted) + ". Check that each of them may write to the repository.");
        }
    }

    Map<String, Map<String, String>> settings(HostRepository repository) {
        Map<String, Map<String, String>> parts = new TreeMap<>();
        rules(repository).forEach(rule -> parts.put(PART + rule.name(), RuleSettings.flat(rule)));
        return parts;
    }

    void setSettings(HostRepository repository, String part, @Nullable Map<String, String> settings) {
        String name = FlatSettings.subject(part, PART);
        if (settings != null) {
            patch(repository, name, RuleSettings.change(read(repository, name), settings));
        } else if (rules(repository).stream().anyMatch(rule -> rule.name().equals(name))) {
            var unused = api.find(new Call("DELETE", path(repository, name), Need.ADMINISTER_REPOSITORY, null));
        }
    }

    /** Where the name alone places a rule: fails unless the branch's own would apply, and drop nothing by that. */
    private void requireFirstPlace(HostRepository repository, String branch, List<Rule> rules, @Nullable Rule inForce) {
        if (!Rule.isPlain(branch) && inForce != null) {
            throw HostException.refused(api.product() + " applies the rule '" + inForce.name() + "' to " + branch
                    + ", and no newer rule can go ahead of it for a name with glob characters. Rename the branch, or make"
                    + " the rule '" + Rule.literal(branch) + "' and then make '" + inForce.name() + "' anew.");
        }
        if (Rule.isPlain(branch)
                && inForce == null
                && rules.stream().anyMatch(rule -> !Rule.isPlain(rule.name()))
                && repositories.branch(repository, branch).isEmpty()) {
            throw HostException.unavailable("There is no branch " + branch + ", so " + api.product()
                    + " does not say which wildcard rule a rule for it would replace.");
        }
    }

    private Rule read(HostRepository repository, String name) {
        return new Rule(dialect, ours, api.json(Call.get(path(repository, name), Need.ADMINISTER_REPOSITORY)));
    }

    private Rule patch(HostRepository repository, String name, Map<String, Object> settings) {
        return new Rule(
                dialect,
                ours,
                api.json(new Call("PATCH", path(repository, name), Need.ADMINISTER_REPOSITORY, settings)));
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

    private static String path(HostRepository repository) {
        return Call.path(repository) + "/branch_protections";
    }

    private static String path(HostRepository repository, String rule) {
        return path(repository) + "/" + Call.encode(rule);
    }
}
