package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Bench.assertFails;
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
    final Bench bench = new Bench();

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
        GitHost host = bench.as(bench.world.credentials.clientId(), pkcs8);

        assertThat(host.self()).isEqualTo(new HostAccount(bench.world.bot.id(), "countersign[bot]", "Countersign"));
        host.requireStatus(bench.repository, "main");
        assertThat(bench.state.rules.rulesets.get(0).findValue("integration_id").asLong())
                .isEqualTo(bench.world.appId);
    }

    @Test
    void saysWhatIsWrongWithACredentialWithoutQuotingIt() {
        String broken = Credentials.pem("RSA PRIVATE KEY", "top secret".getBytes(UTF_8));

        assertThatThrownBy(() -> bench.as("1", broken).self())
                .hasMessageContaining("PEM")
                .hasMessageNotContaining("dG9w")
                .hasNoCause();
        assertFails(
                Reason.UNAUTHENTICATED, "PEM", () -> bench.as("1", "ghp_token").self());
        assertFails(
                Reason.REFUSED,
                "appId",
                () -> bench.as(null, bench.world.credentials.pem()).self());
        assertFails(
                Reason.UNAUTHENTICATED,
                "id or private key",
                () -> bench.as("1", bench.world.credentials.pem()).self());
    }

    @Test
    void noticesARevokedKeyDespiteAllThatItRemembers() {
        GitHost old = bench.host();
        old.self();
        old.branches(bench.repository);

        bench.fake.revokeCredential();

        assertFails(Reason.UNAUTHENTICATED, "key was deleted", old::self);
        assertFails(Reason.UNAUTHENTICATED, "key was deleted", () -> old.repository(bench.repository));
        assertThat(bench.host().branches(bench.repository)).hasSize(1);
    }

    @Test
    void knowsItselfWithoutAnInstallation() {
        bench.state.org.installation = null;
        bench.world.privateMode = true;
        assertFails(Reason.REFUSED, "Install the App", () -> bench.host().self());

        bench.world.privateMode = false;
        assertThat(bench.host().self().id()).isEqualTo(bench.world.bot.id());
    }

    @Test
    void keepsATokenUntilItNearlyEndsAndRenewsOneThatIsRefused() {
        Supplier<List<Integer>> answers = () -> bench.calls(() -> bench.host().repository(bench.repository)).stream()
                .map(FakeServer.Exchange::status)
                .toList();
        assertThat(answers.get()).containsExactly(200, 201, 200);
        assertThat(answers.get()).containsExactly(304);

        bench.world.ahead = Duration.ofMinutes(58);
        assertThat(answers.get()).containsExactly(201, 304);

        bench.world.credentials.dropTokens();
        assertThat(answers.get()).containsExactly(401, 201, 304);
    }

    @Test
    void aSuspendedOrRemovedInstallationIsNoLostRepository() {
        bench.host().repository(bench.repository);

        bench.fake.suspend("acme", true);
        assertFails(Reason.REFUSED, "suspended", () -> bench.host().repository(bench.repository));
        assertFails(Reason.REFUSED, "Unsuspend", () -> bench.host().repository("999"));
        assertFails(Reason.REFUSED, "Unsuspend", () -> bench.host().namespace("acme"));

        bench.fake.suspend("acme", false);
        bench.fake.namespace("other", bench.owner);
        bench.state.org.installation = null;
        assertFails(Reason.REFUSED, "not installed on acme", () -> bench.host().repository(bench.repository));
        assertFails(Reason.REFUSED, "not installed on acme", () -> bench.host().repository(bench.repository.id()));

        bench.state.org.installation = World.nextId();
        assertThat(bench.host().repository(bench.repository)).contains(bench.repository);
    }

    @Test
    void followsARepositoryByItsIdAcrossInstallations() {
        bench.fake.namespace("other", bench.owner);
        bench.fake.rename(bench.repo, "other", "store");
        assertThat(bench.host().repository(bench.repository).orElseThrow())
                .extracting("namespace", "name")
                .containsExactly("other", "store");

        bench.fake.repository("acme", "shop");
        assertThat(bench.host().repository(bench.repository).orElseThrow().name())
                .isEqualTo("store");
        assertFails(Reason.REFUSED, "was moved", () -> bench.host().mergeRequest(bench.repository, 1));

        bench.world.repositories.remove(bench.state);
        assertThat(bench.host().repository(bench.repository)).isEmpty();
    }

    @Test
    void waitsAsLongAsEachRateLimitAsks() {
        String sha = bench.repo.tip("main");
        Runnable post = () ->
                bench.host().postStatus(bench.repository, sha, null, new HostStatus("c", HostStatus.State.ERROR, ""));
        bench.fake.limitWrites("acme", 1);
        post.run();
        assertThatThrownBy(post::run)
                .isInstanceOfSatisfying(
                        HostException.class, e -> assertThat(e.retryAfter()).hasSeconds(60));

        bench.fake.setAllowance("acme", 2, Duration.ofMinutes(10));
        IntStream.range(0, 3).forEach(free -> bench.host().repository(bench.repository));
        bench.host().properties(bench.repository);
        assertThatThrownBy(() -> bench.host().repository(bench.repository))
                .isInstanceOfSatisfying(HostException.class, e -> {
                    assertThat(e.reason()).isEqualTo(Reason.RATE_LIMITED);
                    assertThat(e.retryAfter()).isBetween(Duration.ofMinutes(9), Duration.ofMinutes(11));
                });
    }

    @Test
    void readsEveryPageOfPeopleAndWhatTheyMayDo() {
        Account[] crowd = IntStream.range(0, 101)
                .mapToObj(i -> bench.fake.user("user" + i))
                .toArray(Account[]::new);
        String team = bench.fake.team("acme", "appsec", crowd);

        assertThat(bench.host().people("acme").teams())
                .extracting(HostPeople.Team::name, each -> each.members().size())
                .containsExactly(tuple("appsec", 101));
        HostAccess access = bench.host().access(bench.repository);
        assertThat(access.teams()).isEqualTo(Map.of(team, Level.READ));
        assertThat(access.accounts().values())
                .hasSize(104)
                .startsWith(Level.ADMIN, Level.WRITE, Level.WRITE, Level.READ);

        bench.world.permissions.remove("members");
        assertFails(Reason.REFUSED, "Members (read)", () -> bench.host().people("acme"));
    }

    @Test
    void readsThePropertiesThatAreSet() {
        bench.fake.setProperty(bench.repo, "regions", List.of("eu"));
        bench.fake.setProperty(bench.repo, "tier", "gold");
        bench.fake.setProperty(bench.repo, "unset", null);

        assertThat(bench.host().properties(bench.repository))
                .containsExactly(
                        new HostProperty("regions", List.of("eu"), true),
                        new HostProperty("tier", List.of("gold"), false));
    }

    @Test
    void logsAUserInOnceWithACode() {
        URI url = bench.fake.server().url();
        Function<String, HostLogin> login =
                secret -> bench.adapter.login(url, bench.world.credentials.clientId(), secret, url.resolve("/back"));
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
                .isEqualTo(bench.writer.id());
        assertFails(
                Reason.REFUSED,
                "was used",
                () -> login.apply(LoginRoutes.CLIENT_SECRET).finish(code, verifier));
    }
}
