package dev.countersign.hosts.gitlab;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;

/** A project's protected branches, as they take effect. */
final class Protections {
    private final Api api;
    private final Profiles profiles;
    private final RuleWriter writer;

    Protections(Api api, Profiles profiles) {
        this.api = api;
        this.profiles = profiles;
        this.writer = new RuleWriter(api);
    }

    Rules rules(HostRepository repository) {
        Call call = Call.get(RuleWriter.path(repository), Need.MAINTAIN);
        return new Rules(LinkedPages.whole(api, call, null, Json::id).stream()
                .map(Rule::read)
                .toList());
    }

    List<HostProtection> describe(HostRepository repository, boolean gated) {
        Rules rules = rules(repository);

        return rules.names().stream()
                .map(name -> describe(name, rules.bearingOn(name), gated))
                .toList();
    }

    /** Leaves a rule of this name as it is. */
    void create(HostRepository repository, String name, long pushRole) {
        Rules rules = rules(repository);
        if (!rules.names().contains(name)) {
            writer.create(repository, Rule.of(name, pushRole, rules.mergeRoleFor(name)));
        }
        if (rules.hasCoverFor(name)) {
            writer.delete(repository, Rule.coverFor(name));
        }
    }

    /** Taking a grant away cannot be undone, so it never rests on a remembered login. */
    void restrictPushes(HostRepository repository, String name, Set<String> logins) {
        tighten(
                repository,
                name,
                grant -> grant.isUser() && logins.contains(login(grant, profiles::current)),
                /* withoutForce= */ true);
    }

    void narrowPushes(HostRepository repository, String name, boolean toItsList, boolean withoutForce) {
        tighten(repository, name, grant -> !toItsList || !grant.isForAnyWriter(), withoutForce);
    }

    private void tighten(HostRepository repository, String name, Predicate<Grant> mayStay, boolean withoutForce) {
        Rules rules = rules(repository);
        List<String> ofGroup = new ArrayList<>();
        for (Rule rule : rules.bearingOn(name)) {
            Rule wanted = rule.tightened(mayStay, withoutForce);
            if (wanted.equals(rule)) {
                continue;
            }
            if (rule.inherited()) {
                ofGroup.add(rule.name());
            } else {
                writer.change(repository, rule, wanted, rules);
            }
        }
        if (!ofGroup.isEmpty()) {
            throw HostException.refused("The group's protected branches " + ofGroup + " allow pushes to " + name
                    + " in "
                    + repository.fullName() + ", and a project cannot override them. In the top-level group's"
                    + " Settings > Repository, allow no one to push and turn force pushes off.");
        }
    }

    private HostProtection describe(String name, List<Rule> together, boolean gated) {
        List<Grant> grants =
                together.stream().flatMap(rule -> rule.push().stream()).toList();
        HostProtection.Pushes pushes = grants.stream().anyMatch(Grant::isForAnyWriter)
                ? HostProtection.Pushes.ANY_WRITER
                : grants.stream().allMatch(Grant::isUser) ? HostProtection.Pushes.NOBODY : HostProtection.Pushes.SOME;
        return new HostProtection(
                name,
                together.stream().anyMatch(Rule::force),
                gated,
                gated ? name : null,
                pushes,
                grants.stream()
                        .filter(Grant::isUser)
                        .map(grant -> login(grant, profiles::bestKnown))
                        .collect(toSet()));
    }

    /** An account that we cannot see still pushes, so it gets a name that no login can have. */
    private static String login(Grant grant, Function<String, Optional<HostAccount>> lookUp) {
        return lookUp.apply(Long.toString(grant.value()))
                .map(account -> account.login().toLowerCase(Locale.ROOT))
                .orElse("#" + grant.value());
    }
}
