package dev.countersign.sync;

import dev.countersign.decisions.Errands;
import dev.countersign.engine.policybot.ReviewRequest;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import dev.countersign.platform.Hashes;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whom a decision's requests come to, as policy-bot chooses them.
 *
 * @param accounts by username, for those whom the host lets into the repository; ours is not among them
 * @param teams those of the repository's owner
 * @param grants who has been given access to the repository, if a request depends on that
 * @param seed the same for one merge request, so that a choice by chance is too
 */
record ReviewerChoice(
        Map<String, HostAccount> accounts, List<Team> teams, HostAccess grants, boolean hostAsksTeams, String seed) {

    /** The number is that of its group here, and the members are accounts' ids. */
    record Team(long number, String id, String name, Set<String> members) {}

    record Chosen(Set<HostAccount> accounts, Set<Team> teams) {}

    static boolean needsGrants(Errands.Request request) {
        return request.wish().mode() == ReviewRequest.Mode.TEAMS
                || !request.wish().permissions().isEmpty();
    }

    Chosen choose(List<Errands.Request> requests) {
        Chosen chosen = new Chosen(new LinkedHashSet<>(), new LinkedHashSet<>());
        for (Errands.Request request : requests) {
            ReviewRequest wish = request.wish();
            if (wish.mode() == ReviewRequest.Mode.TEAMS && hostAsksTeams) {
                teams.stream()
                        .filter(team -> grants.teams().containsKey(team.id()))
                        .filter(team -> request.teams().contains(team.number())
                                || isListed(grants.teams().get(team.id()), wish))
                        .forEach(chosen.teams()::add);
            } else {
                candidates(wish)
                        .sorted(Comparator.comparing(
                                account -> Hashes.sha256(seed + "\n" + wish.rule() + "\n" + account.id())))
                        .limit(wish.mode() == ReviewRequest.Mode.RANDOM_USERS ? wish.count() : Long.MAX_VALUE)
                        .forEach(chosen.accounts()::add);
            }
        }
        return chosen;
    }

    private Stream<HostAccount> candidates(ReviewRequest wish) {
        Set<String> granted = new HashSet<>();
        grants.accounts().forEach((account, level) -> {
            if (isListed(level, wish)) {
                granted.add(account.id());
            }
        });
        teams.stream()
                .filter(team -> isListed(grants.teams().get(team.id()), wish))
                .forEach(team -> granted.addAll(team.members()));
        Set<String> named = Set.copyOf(wish.named());
        return wish.eligible().stream()
                .flatMap(user -> Stream.ofNullable(accounts.get(user))
                        .filter(account -> named.contains(user) || granted.contains(account.id())));
    }

    /** Owning the organization is no grant on the repository. */
    private static boolean isListed(HostAccess.@Nullable Level level, ReviewRequest wish) {
        return level != null
                && level != HostAccess.Level.OWNER
                && wish.permissions().contains(RepositoryPermissions.of(level));
    }
}
