package dev.countersign.identity;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LoginTest extends GovernedProject {
    private static final Map<String, ?> WHO_AM_I = Map.of("query", "{ currentUser { username } }");

    private MockProvider provider;
    private String providerId;

    @BeforeEach
    void registerAProvider() {
        provider = new MockProvider();
        providerId = tenant.register(provider);
    }

    private Api bearing(String token) {
        return new Api(owner.server(), token);
    }

    private Api login(String subject, Map<String, ?> claims) {
        return bearing(provider.token(subject, tenant.slug(), TestServer.now(), claims));
    }

    private static String username(Api api) {
        return Api.data(api.graphql(WHO_AM_I)).at("/currentUser/username").asString();
    }

    private String map(String claimValue, String fullPath, String role) {
        return owner.mutate(
                        "groupMappingCreate",
                        Map.of(
                                "identityProviderId",
                                providerId,
                                "claimValue",
                                claimValue,
                                "fullPath",
                                fullPath,
                                "role",
                                role),
                        "groupMapping { id }")
                .findValue("id")
                .asString();
    }

    private static int projects(Api api) {
        return api.query("{ projects { count } }").at("/projects/count").asInt();
    }

    @Test
    void aUserIsCreatedOnceBySubjectAndNeverMatchedByName() {
        assertThat(username(login("s1", Map.of("preferred_username", "root")))).isEqualTo("root-2");
        assertThat(username(login("s1", Map.of("preferred_username", "renamed"))))
                .isEqualTo("root-2");
        assertThat(username(login("s2", Map.of("email", "di@example.com")))).isEqualTo("di");
        assertThat(projects(login("s1", Map.of()))).isZero();
    }

    @Test
    void onlyAValidTokenOfThisOrganizationWorks() {
        Instant now = TestServer.now();
        Tenant other = new Tenant();
        other.register(provider);
        MockProvider unregistered = new MockProvider();

        assertThat(List.of(
                        provider.token("s", tenant.slug(), now.minus(Duration.ofHours(2)), Map.of()),
                        provider.wronglySigned("s", tenant.slug(), now, Map.of()),
                        provider.token("s", "another-application", now, Map.of()),
                        provider.token("s", tenant.slug(), now, Map.of("iat", -1_000_000_000_000_000L)),
                        unregistered.token("s", tenant.slug(), now, Map.of()),
                        "not.a.jwt"))
                .allSatisfy(token ->
                        assertThat(bearing(token).graphql(WHO_AM_I).status()).isEqualTo(401));
        assertThat(bearing(provider.wronglySigned("s", tenant.slug(), now, Map.of()))
                        .graphql(WHO_AM_I)
                        .text())
                .as("nobody learns which audiences are in use")
                .isEqualTo(bearing(provider.wronglySigned("s", "unused", now, Map.of()))
                        .graphql(WHO_AM_I)
                        .text());

        map("all", "acme", "owner");
        Api abroad = bearing(provider.token("s", other.slug(), now, Map.of("groups", List.of("all"))));
        assertThat(abroad.query("{ organization { slug } project(fullPath: \"acme/shop\") { id } }")
                        .toString())
                .isEqualTo("{\"organization\":{\"slug\":\"" + other.slug() + "\"},\"project\":null}");
        assertThat(tenant.audit()).doesNotContain("user.first_login");
    }

    @Test
    void registeringTakesATokenAndAnAudienceThatIsFree() {
        Api other = new Tenant().owner();
        Map<String, Object> input = new HashMap<>(
                Map.of("name", "x", "issuer", provider.issuer(), "audience", tenant.slug(), "token", "none"));

        assertThat(other.refusal("identityProviderCreate", input))
                .startsWith("INVALID_INPUT")
                .contains("to show that it is yours");
        input.put("token", login("s", Map.of()).token());
        assertThat(other.refusal("identityProviderCreate", input)).startsWith("ALREADY_EXISTS");
        assertThat(owner.refusal(
                        "identityProviderUpdate", Map.of("id", providerId, "audiences", List.of(tenant.slug(), "web"))))
                .contains("\"web\"");

        String forWeb = provider.token("s", "web", TestServer.now(), Map.of());
        owner.mutate("identityProviderUpdate", Map.of("id", providerId, "audiences", List.of("web"), "token", forWeb));
        assertThat(username(bearing(forWeb))).isEqualTo("s");
        assertThat(login("s", Map.of()).graphql(WHO_AM_I).status()).isEqualTo(401);
    }

    @Test
    void theProvidersKeysCanBeRotated() {
        Api before = login("s", Map.of());
        assertThat(username(before)).isEqualTo("s");

        provider.rotateKey();
        TestServer.advanceClock(Duration.ofSeconds(20));

        assertThat(username(login("s", Map.of()))).isEqualTo("s");
        assertThat(before.graphql(WHO_AM_I).status()).isEqualTo(401);
    }

    @Test
    void membershipsFollowTheNewestTokenAndTheMappings() {
        Api inBoth = login("di", Map.of("groups", List.of("dev", "sec")));
        assertThat(projects(inBoth)).isZero();
        String dev = map("dev", "acme", "developer");
        map("sec", "security", "reporter");
        assertThat(projects(inBoth)).isEqualTo(2);
        assertThat(owner.refusal("memberRemove", Map.of("fullPath", "acme", "username", "di")))
                .contains("identity provider");

        TestServer.advanceClock(Duration.ofSeconds(2));
        assertThat(projects(login("di", Map.of("groups", "dev")))).isEqualTo(1);
        assertThat(projects(inBoth)).as("the older token brings nothing back").isEqualTo(1);

        owner.mutate("groupMappingDelete", Map.of("id", dev));
        assertThat(projects(inBoth)).isZero();
    }

    @Test
    void deletingTheProviderEndsItsLoginsAndRolesAndKeepsItsUsers() {
        owner.mutate("identityProviderUpdate", Map.of("id", providerId, "groupsClaim", "realm_access.roles"));
        map("dev", "acme", "developer");
        Api di = login("di", Map.of("realm_access", Map.of("roles", List.of("dev"))));
        Api dis = di.token(Map.of());
        assertThat(projects(dis)).isEqualTo(1);

        owner.mutate("identityProviderDelete", Map.of("id", providerId));
        assertThat(di.graphql(WHO_AM_I).status()).isEqualTo(401);
        assertThat(projects(dis)).isZero();

        tenant.register(provider);
        assertThat(username(di)).isEqualTo("di");
    }

    @Test
    void aPasswordPolicyTakesAFreshLoginAndSaysSo() {
        policies(policy("gate", ANY_CHANGE, APPSEC, "approval_settings: {require_password_to_approve: true}"));
        map("sec", "acme/appsec", "guest");
        tenant.report(SHOP, 1, "bo", "c1");

        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        login("di", Map.of("groups", "sec")).mutate("mergeRequestApprove", approval(1, "c1"));
        login("di", Map.of("groups", "sec", "auth_time", TestServer.now().minus(Duration.ofMinutes(6))))
                .mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString())
                .contains("log in again", "mergeRequestApprove");
        assertThat(tenant.decided(SHOP, 1).findValuesAsString("reason"))
                .containsExactly("approved without a fresh login", "approved without a fresh login");

        Api fresh = login("di", Map.of("groups", "sec", "auth_time", TestServer.now()));
        Api madeWhileFresh = fresh.token(Map.of());
        madeWhileFresh.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        fresh.mutate("mergeRequestApprove", approval(1, "c1"));
        TestServer.advanceClock(Duration.ofMinutes(10));
        madeWhileFresh.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        madeWhileFresh.mutate("mergeRequestUnapprove", Map.of("projectPath", SHOP, "iid", "1"));
        madeWhileFresh.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void aBlockEndsTokensLoginsAndApprovalsForGood() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        map("sec", "acme/appsec", "guest");
        Instant loggedIn = TestServer.now();
        Api di = login("di", Map.of("groups", "sec"));
        Api token = di.token(Map.of());
        tenant.report(SHOP, 1, "bo", "c1");
        tenant.report(SHOP, 2, "bo", "c2");
        di.mutate("mergeRequestApprove", approval(1, "c1"));
        di.mutate("mergeRequestApprove", approval(2, "c2"));
        assertThat(tenant.status(SHOP, 2)).isEqualTo("APPROVED");
        change(Map.of("iid", "2", "headSha", "c2", "state", "MERGED"));

        owner.mutate("userBlock", Map.of("username", "di", "reason", "Left"));
        assertThat(di.graphql(WHO_AM_I).error()).contains("blocked");
        assertThat(token.graphql(WHO_AM_I).status()).isEqualTo(401);
        assertThat(tenant.decided(SHOP, 1).findValuesAsString("reason")).containsExactly("is blocked");
        assertThat(tenant.decided(SHOP, 2)
                        .at("/approvalState/rules/0/approvedBy")
                        .toString())
                .contains("\"di\"");

        owner.mutate("userUnblock", Map.of("username", "di"));
        TestServer.advanceClock(Duration.ofSeconds(2));
        assertThat(List.of(di, token, login("di", Map.of("groups", "sec", "auth_time", loggedIn))))
                .allSatisfy(old -> assertThat(old.graphql(WHO_AM_I).status()).isEqualTo(401));
        assertThat(tenant.decided(SHOP, 1).findValuesAsString("reason"))
                .containsExactly("has been blocked since approving");

        login("di", Map.of("groups", "sec")).mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void onceMergedTheAuthorIsTheAuthorUnderBothNames() {
        policies(policy("gate", ANY_CHANGE, APPSEC, "approval_settings: {prevent_approval_by_author: true}"));
        map("sec", "acme/appsec", "guest");
        tenant.report(SHOP, 1, "bo", "c1");
        Api bosLogin = login("bo-2", Map.of("groups", "sec"));
        bosLogin.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        assertThat(owner.mutate("userMerge", Map.of("username", "bo-2", "into", "bo"), "user { aliases }")
                        .findValue("aliases")
                        .toString())
                .isEqualTo("[\"bo-2\"]");

        assertThat(username(bosLogin)).isEqualTo("bo");
        assertThat(tenant.decided(SHOP, 1).findValuesAsString("reason"))
                .containsExactly("is the author of the merge request");
        tenant.report(SHOP, 1, "bo", "c1");
    }

    @Test
    void aRealGiteaIsAProvider() {
        Gitea gitea = Gitea.shared();
        Gitea.User di = gitea.user("di");
        String org = gitea.organization(gitea.admin(), "acme");
        gitea.team(org, "developers", "write", di);
        Gitea.Application application = gitea.application(URI.create("http://127.0.0.1/unused"));
        String token = gitea.idToken(di, application);
        assertThat(bearing(token).graphql(WHO_AM_I).status()).isEqualTo(401);

        providerId = owner.mutate(
                        "identityProviderCreate",
                        Map.of(
                                "name",
                                "Gitea",
                                "issuer",
                                gitea.url().toString(),
                                "audience",
                                application.clientId(),
                                "token",
                                token),
                        "identityProvider { id }")
                .findValue("id")
                .asString();
        map(org + ":developers", "acme", "developer");

        assertThat(username(bearing(token))).isEqualTo(di.login());
        assertThat(projects(bearing(token))).isEqualTo(1);
        String forAnotherApplication = gitea.idToken(di, gitea.application(URI.create("http://127.0.0.1/unused")));
        String wronglySigned = token.substring(0, token.lastIndexOf('.'))
                + forAnotherApplication.substring(forAnotherApplication.lastIndexOf('.'));
        assertThat(List.of(forAnotherApplication, wronglySigned))
                .allSatisfy(bad ->
                        assertThat(bearing(bad).graphql(WHO_AM_I).status()).isEqualTo(401));
    }

    @Test
    void aFirstLoginGetsNeitherAnAwaitedApproversNameNorAVoteUnderSomeoneElses() {
        policies(
                policy("gate", ANY_CHANGE, APPSEC),
                policy(
                        "awaits",
                        ANY_CHANGE,
                        "user_approvers: [ciso]",
                        "policy_scope: {projects: {including: [{id: 99}]}}"));
        map("sec", "acme/appsec", "guest");
        tenant.report(SHOP, 1, "bo", "c1");
        assertThat(username(login("c", Map.of("preferred_username", "ciso@elsewhere.example"))))
                .isEqualTo("ciso-2");

        Api maybeBo = login("b", Map.of("preferred_username", "bo", "groups", "sec"));
        assertThat(maybeBo.isDenied("mergeRequestApprove", approval(1, "c1"))).isTrue();
        assertThat(owner.query("{ users(hasNamesake: true) { nodes { username namesake { username } } } }")
                        .findValuesAsString("username"))
                .containsExactly("bo-2", "bo");

        owner.mutate("userUpdate", Map.of("username", "bo-2", "distinctPerson", true));
        maybeBo.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void anAudienceThatTwoOrganizationsShareTakesNobodysLogins() {
        Tenant other = new Tenant();
        other.register(provider);
        Map<String, Object> both = new HashMap<>(Map.of("aud", List.of(other.slug(), tenant.slug())));
        String slug = "{ organization { slug } }";

        assertThat(login("s", both).query(slug).findValue("slug").asString()).isEqualTo(tenant.slug());
        both.put("azp", other.slug());
        assertThat(login("s", both).query(slug).findValue("slug").asString()).isEqualTo(other.slug());
    }

    @Test
    void ofTwoTokensFromOneSecondOnlyWhatBothSayHolds() {
        map("dev", "acme", "developer");
        Instant now = TestServer.now();
        Api with = bearing(provider.token("di", tenant.slug(), now, Map.of("groups", "dev")));
        Api without = bearing(provider.token("di", tenant.slug(), now, Map.of()));

        assertThat(Stream.of(with, without, with).map(LoginTest::projects)).containsExactly(1, 0, 0);
        assertThat(owner.token(Map.of("permissions", List.of("MANAGE_IDENTITY_PROVIDER")))
                        .refusal("identityProviderUpdate", Map.of("id", providerId, "groupsClaim", "name")))
                .startsWith("NOT_ALLOWED");
    }

    @Test
    void nobodyCanChooseTheNameThatARepositorysOwnFileIsWaitingFor() {
        owner.mutate(
                "policyFileUpdate",
                Map.of(
                        "projectPath",
                        SHOP,
                        "path",
                        ".policy.yml",
                        "content",
                        "{policy: {approval: [a]}, approval_rules: [{name: a, requires: {count: 1, users: [carol]}}]}"));

        assertThat(username(login("s1", Map.of("preferred_username", "Carol")))).isEqualTo("Carol-2");
    }
}
