package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Rig.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccess.Level;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostProperty;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Manners;
import dev.countersign.testing.Api;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The App's credential, its installations and their limits. */
class AppTest {
    @RegisterExtension
    final Rig rig = new Rig();

    @ParameterizedTest
    @CsvSource({
        "https://GitHub.com/, https://api.github.com, https://api.github.com, https://token.actions.githubusercontent.com, true",
        "https://acme.ghe.com, https://api.acme.ghe.com, https://api.acme.ghe.com, https://token.actions.acme.ghe.com, true",
        "https://github.com.example, https://github.com.example/api/v3, https://github.com.example/api, https://github.com.example/_services/token, false"
    })
    void findsTheServicesFromTheWebAddress(URI web, String rest, String graphql, String issuer, boolean hosted) {
        Site site = Site.of(web);

        assertThat(site).isEqualTo(new Site(rest, graphql, issuer, hosted));
        assertThat(site.issuesJobTokens(issuer)).isTrue();
        assertThat(site.issuesJobTokens(issuer + "/acme")).isEqualTo(hosted);
        assertThat(site.issuesJobTokens(issuer + ".example")).isFalse();
    }

    @Test
    void countsWritesOnlyWhereGitHubLimitsThem() {
        Function<String, Call> post = path -> new Call("POST", "/repos/o/issues" + path, Need.APP, null);
        Manners hosted = new GitHubManners("", "1", () -> "", null, true);

        assertThat(hosted.limits(post.apply("/statuses/a")))
                .extracting(HostBudget.Limit::calls)
                .containsExactly(80);
        assertThat(hosted.limits(post.apply("/issues/1/comments")))
                .extracting(HostBudget.Limit::calls)
                .containsExactly(80, 500);
        assertThat(hosted.limits(Call.get("/repos/o/r/pulls", Need.APP))).isEmpty();
        assertThat(new GitHubManners("", "1", () -> "", null, false).limits(post.apply("/pulls")))
                .isEmpty();
    }

    @Test
    void takesEitherIdAndEitherFormOfKey() {
        String pkcs8 = Credentials.pem(
                "PRIVATE KEY", Credentials.FIRST_KEY.getPrivate().getEncoded());
        GitHost host = rig.as(rig.world.credentials.clientId(), pkcs8);

        assertThat(host.self()).isEqualTo(new HostAccount(rig.world.bot.id(), "countersign[bot]", "Countersign"));
        host.requireStatus(rig.repository, "main");
        assertThat(rig.state.rules.rulesets.get(0).findValue("integration_id").asLong())
                .isEqualTo(rig.world.appId);
    }

    @Test
    void saysWhatIsWrongWithACredentialWithoutQuotingIt() {
        String broken = Credentials.pem("RSA PRIVATE KEY", "top secret".getBytes(UTF_8));

        assertThatThrownBy(() -> rig.as("1", broken).self())
                .hasMessageContaining("PEM")
                .hasMessageNotContaining("dG9w")
                .hasNoCause();
        assertFails(
                Reason.UNAUTHENTICATED, "PEM", () -> rig.as("1", "ghp_token").self());
        assertFails(
                Reason.REFUSED,
                "appId",
                () -> rig.as(null, rig.world.credentials.pem()).self());
        assertFails(
                Reason.UNAUTHENTICATED,
                "id or private key",
                () -> rig.as("1", rig.world.credentials.pem()).self());
    }

    @Test
    void noticesARevokedKeyDespiteAllThatItRemembers() {
        GitHost old = rig.host();
        old.self();
        old.branches(rig.repository);

        rig.fake.revokeCredential();

        assertFails(Reason.UNAUTHENTICATED, "key was deleted", old::self);
        assertFails(Reason.UNAUTHENTICATED, "key was deleted", () -> old.repository(rig.repository));
        assertThat(rig.host().branches(rig.repository)).hasSize(1);
    }

    @Test
    void knowsItselfWithoutAnInstallation() {
        rig.state.org.installation = null;
        rig.world.privateMode = true;
        assertFails(Reason.REFUSED, "Install the App", () -> rig.host().self());

        rig.world.privateMode = false;
        assertThat(rig.host().self().id()).isEqualTo(rig.world.bot.id());
    }

    @Test
    void keepsATokenUntilItNearlyEndsAndRenewsOneThatIsRefused() {
        Supplier<List<Integer>> answers = () -> rig.calls(() -> rig.host().repository(rig.repository)).stream()
                .map(FakeServer.Exchange::status)
                .toList();
        assertThat(answers.get()).containsExactly(200, 201, 200);
        assertThat(answers.get()).containsExactly(304);

        rig.world.ahead = Duration.ofMinutes(58);
        assertThat(answers.get()).containsExactly(201, 200);

        rig.world.credentials.dropTokens();
        assertThat(answers.get()).containsExactly(401, 201, 200);
    }

    @Test
    void aSuspendedOrRemovedInstallationIsNoLostRepository() {
        rig.host().repository(rig.repository);

        rig.fake.suspend("acme", true);
        assertFails(Reason.REFUSED, "Unsuspend", () -> rig.host().repository(rig.repository));
        assertFails(Reason.REFUSED, "Unsuspend", () -> rig.host().repository("999"));
        assertFails(Reason.REFUSED, "Unsuspend", () -> rig.host().namespace("acme"));

        rig.fake.suspend("acme", false);
        rig.fake.namespace("other", rig.owner);
        rig.state.org.installation = null;
        assertFails(Reason.REFUSED, "not installed on acme", () -> rig.host().repository(rig.repository));
        assertFails(Reason.REFUSED, "not installed on acme", () -> rig.host().repository(rig.repository.id()));

        rig.state.org.installation = World.nextId();
        assertThat(rig.host().repository(rig.repository)).contains(rig.repository);
    }

    @Test
    void followsARepositoryByItsIdAcrossInstallations() {
        rig.fake.namespace("other", rig.owner);
        rig.fake.rename(rig.repo, "other", "store");
        assertThat(rig.host().repository(rig.repository).orElseThrow())
                .extracting("namespace", "name")
                .containsExactly("other", "store");

        rig.fake.repository("acme", "shop");
        assertThat(rig.host().repository(rig.repository).orElseThrow().name()).isEqualTo("store");
        assertFails(Reason.REFUSED, "was moved", () -> rig.host().mergeRequest(rig.repository, 1));

        rig.world.repositories.remove(rig.state);
        assertThat(rig.host().repository(rig.repository)).isEmpty();
    }

    @Test
    void waitsAsLongAsEachRateLimitAsks() {
        String sha = rig.repo.tip("main");
        Runnable post =
                () -> rig.host().postStatus(rig.repository, sha, null, new HostStatus("c", HostStatus.State.ERROR, ""));
        rig.fake.limitWrites("acme", 1);
        post.run();
        assertThatThrownBy(post::run)
                .isInstanceOfSatisfying(
                        HostException.class, e -> assertThat(e.retryAfter()).hasSeconds(60));

        rig.fake.setAllowance("acme", 2, Duration.ofMinutes(10));
        IntStream.range(0, 3).forEach(free -> rig.host().repository(rig.repository));
        rig.host().properties(rig.repository);
        assertThatThrownBy(() -> rig.host().repository(rig.repository))
                .isInstanceOfSatisfying(HostException.class, e -> {
                    assertThat(e.reason()).isEqualTo(Reason.RATE_LIMITED);
                    assertThat(e.retryAfter()).isBetween(Duration.ofMinutes(9), Duration.ofMinutes(11));
                });
    }

    @Test
    void readsEveryPageOfPeopleAndWhatTheyMayDo() {
        Account[] crowd =
                IntStream.range(0, 101).mapToObj(i -> rig.fake.user("user" + i)).toArray(Account[]::new);
        String team = rig.fake.team("acme", "appsec", crowd);

        assertThat(rig.host().people("acme").teams())
                .extracting(HostPeople.Team::name, each -> each.members().size())
                .containsExactly(tuple("appsec", 101));
        HostAccess access = rig.host().access(rig.repository);
        assertThat(access.teams()).isEqualTo(Map.of(team, Level.READ));
        assertThat(access.accounts().values())
                .hasSize(104)
                .startsWith(Level.ADMIN, Level.WRITE, Level.WRITE, Level.READ);

        rig.world.permissions.remove("members");
        assertFails(Reason.REFUSED, "Members (read)", () -> rig.host().people("acme"));
    }

    @Test
    void readsThePropertiesThatAreSet() {
        rig.fake.setProperty(rig.repo, "regions", List.of("eu"));
        rig.fake.setProperty(rig.repo, "tier", "gold");
        rig.fake.setProperty(rig.repo, "unset", null);

        assertThat(rig.host().properties(rig.repository))
                .containsExactly(
                        new HostProperty("regions", List.of("eu"), true),
                        new HostProperty("tier", List.of("gold"), false));
    }

    @Test
    void logsAUserInOnceWithACode() {
        URI url = rig.fake.server().url();
        Function<String, HostLogin> login =
                secret -> rig.adapter.login(url, rig.world.credentials.clientId(), secret, url.resolve("/back"));
        String verifier = "v".repeat(43);
        URI start = login.apply("").start("state", verifier);
        String code = new Api(url, null)
                .send("GET", start.getRawPath() + "?" + start.getRawQuery() + "&login=writer", new byte[0])
                .headers()
                .firstValue("Location")
                .orElseThrow()
                .replaceFirst(".*&code=", "");

        assertFails(
                Reason.UNAUTHENTICATED,
                "client ID and secret",
                () -> login.apply("wrong").finish(code, verifier));
        assertThat(login.apply(LoginRoutes.CLIENT_SECRET).finish(code, verifier).id())
                .isEqualTo(rig.writer.id());
        assertFails(
                Reason.REFUSED,
                "was used",
                () -> login.apply(LoginRoutes.CLIENT_SECRET).finish(code, verifier));
    }
}
