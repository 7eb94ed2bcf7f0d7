package dev.countersign.sync;

import static dev.countersign.engine.policybot.ReviewRequest.Mode.ALL_USERS;
import static dev.countersign.engine.policybot.ReviewRequest.Mode.RANDOM_USERS;
import static dev.countersign.engine.policybot.ReviewRequest.Mode.TEAMS;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.decisions.Errands;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.policybot.ReviewRequest;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReviewerChoiceTest {
    private static final List<String> EVERYONE = List.of("admin", "ann", "ben", "direct", "outsider", "owner");
    private static final Map<String, HostAccount> ACCOUNTS = EVERYONE.stream()
            .filter(name -> !name.equals("outsider"))
            .collect(toMap(name -> name, ReviewerChoiceTest::account));
    private static final List<ReviewerChoice.Team> ALL_TEAMS = List.of(
            new ReviewerChoice.Team(1, "t1", "writers", Set.of("ann", "ben")),
            new ReviewerChoice.Team(2, "t2", "owners", Set.of("owner")),
            new ReviewerChoice.Team(3, "t3", "elsewhere", Set.of("outsider")));
    private static final HostAccess GRANTS = new HostAccess(
            Map.of("t1", HostAccess.Level.WRITE, "t2", HostAccess.Level.OWNER),
            Map.of(account("direct"), HostAccess.Level.WRITE, account("admin"), HostAccess.Level.ADMIN));

    @Test
    void aPermissionAsksOnlyThoseWhoWereGrantedExactlyThat() {
        assertThat(chosen(ALL_USERS, List.of(), List.of(RepositoryPermission.WRITE), "1"))
                .containsExactlyInAnyOrder("ann", "ben", "direct");
        assertThat(chosen(ALL_USERS, List.of(), List.of(RepositoryPermission.ADMIN), "1"))
                .containsExactly("admin");
    }

    @Test
    void someoneWhoCannotSeeTheRepositoryIsNotAsked() {
        assertThat(chosen(ALL_USERS, List.of("outsider", "owner"), List.of(), "1"))
                .containsExactly("owner");
    }

    @Test
    void chanceChoosesTheSameForOneMergeRequestAndSpreadsOverMany() {
        assertThat(chosen(RANDOM_USERS, EVERYONE, List.of(), "1"))
                .hasSize(2)
                .isEqualTo(chosen(RANDOM_USERS, EVERYONE, List.of(), "1"));
        assertThat(IntStream.range(0, 30)
                        .boxed()
                        .flatMap(seed -> chosen(RANDOM_USERS, EVERYONE, List.of(), "" + seed).stream())
                        .distinct())
                .containsExactlyInAnyOrderElementsOf(ACCOUNTS.keySet());
    }

    @Test
    void teamsAreThoseOfTheRepositoryThatAreNamedOrHaveThePermission() {
        ReviewerChoice choice = new ReviewerChoice(ACCOUNTS, ALL_TEAMS, GRANTS, true, "1");
        ReviewRequest wish = wish(TEAMS, List.of("owner"), List.of(RepositoryPermission.WRITE));
        List<Errands.Request> requests = List.of(new Errands.Request(wish, List.of(2L, 3L)));

        assertThat(choice.choose(requests).teams())
                .extracting(ReviewerChoice.Team::name)
                .containsExactly("writers", "owners");
        assertThat(choice.choose(requests).accounts()).isEmpty();
        assertThat(new ReviewerChoice(ACCOUNTS, List.of(), new HostAccess(Map.of(), Map.of()), false, "1")
                        .choose(requests)
                        .accounts())
                .as("where a team cannot be asked, its members are")
                .containsExactly(account("owner"));
    }

    private static List<String> chosen(
            ReviewRequest.Mode mode, List<String> named, List<RepositoryPermission> permissions, String seed) {
        return new ReviewerChoice(ACCOUNTS, ALL_TEAMS, GRANTS, true, seed)
                .choose(List.of(new Errands.Request(wish(mode, named, permissions), List.of()))).accounts().stream()
                        .map(HostAccount::login)
                        .toList();
    }

    private static ReviewRequest wish(
            ReviewRequest.Mode mode, List<String> named, List<RepositoryPermission> permissions) {
        return new ReviewRequest("rule", mode, 2, EVERYONE, named, List.of(), permissions);
    }

    private static HostAccount account(String name) {
        return new HostAccount(name, name, name);
    }
}
