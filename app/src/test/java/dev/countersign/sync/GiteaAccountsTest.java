package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** One person counts once, across their account here and their account on a real Gitea. */
class GiteaAccountsTest extends GiteaOrganization {
    private Api owner;
    private Pull pull;

    @BeforeEach
    void openAPullRequest() {
        owner = tenant.owner();
        gitea.ok(gitea.admin(), "PUT", "/teams/" + appsecTeam + "/members/" + bo.login(), null);
        govern(policy("gate", ANY_CHANGE) + "    approval_settings: {prevent_approval_by_author: true}\n");
        pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "1 approval");
    }

    private Map<String, ?> approval() {
        return Map.of("projectPath", shop.fullName(), "iid", String.valueOf(pull.number()), "sha", pull.head());
    }

    private Map<String, ?> links(List<Map<String, String>> links) {
        return Map.of("hostConnectionId", connection.at("/hostConnection/id").asString(), "links", links);
    }

    private String codeFor(Api api, Gitea.User user) {
        URI callback = gitea.authorize(
                user,
                URI.create(
                        api.mutate("hostLoginStart", Map.of(), "url").get("url").asString()));
        return new Api(callback, null)
                .get("")
                .text()
                .lines()
                .reduce((earlier, last) -> last)
                .orElseThrow();
    }

    @Test
    void anApprovalThroughTheApiCountsOnlyFromSomeoneWhoHasLoggedInAtTheHost() {
        Api anas = tenant.member("anna", org + "/appsec", "guest");
        Api bos = tenant.member("second-name", org + "/appsec", "guest");
        assertThat(bos.refusal("mergeRequestApprove", approval())).contains("no linked account");
        assertThat(bos.refusal("hostLoginStart", Map.of())).contains("OAuth application");
        Gitea.Application application =
                gitea.application(URI.create(owner.query("{ hostConnections { nodes { oauthCallbackUrl } } }")
                        .findValue("oauthCallbackUrl")
                        .asString()));
        owner.mutate(
                "hostConnectionUpdate",
                Map.of(
                        "id",
                        connection.at("/hostConnection/id").asString(),
                        "oauthClientId",
                        application.clientId(),
                        "oauthClientSecret",
                        application.clientSecret()));

        assertThat(bos.refusal("hostLoginFinish", Map.of("code", codeFor(bos, gitea.user("puppet")))))
                .contains("belongs to nothing");
        Api linkedBo = new Api(
                owner.server(),
                bos.mutate("hostLoginFinish", Map.of("code", codeFor(bos, bo)), "token")
                        .get("token")
                        .asString());
        assertThat(bos.graphql(Map.of("query", "{ __typename }")).status())
                .as("the token that the owner issued")
                .isEqualTo(401);
        linkedBo.mutate("mergeRequestApprove", approval());
        awaitOneComment(pull, "Not counted: `" + bo.login() + "` is the author");

        String code = codeFor(anas, ana);
        assertThat(linkedBo.refusal("hostLoginFinish", Map.of("code", code))).contains("that you began");
        JsonNode linked = anas.mutate("hostLoginFinish", Map.of("code", code), "token hostAccount { id login linked }");
        new Api(owner.server(), linked.get("token").asString()).mutate("mergeRequestApprove", approval());
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        assertThat(linkedBo.refusal("hostLoginFinish", Map.of("code", codeFor(linkedBo, ana))))
                .contains("is linked to anna");

        owner.mutate(
                "hostAccountUnlink", Map.of("id", linked.at("/hostAccount/id").asString()));
        awaitStatus(pull.head(), MAIN, "pending", "1 approval");
        assertThat(tenant.decided(shop.fullName(), pull.number()).findValuesAsString("reason"))
                .contains("has no linked account in the project's organization on its Git host");
    }

    @Test
    void anOwnerLinksInBulkAllOrNothingAndOnePersonCountsOnce() {
        Api issued = tenant.user("anna");
        String unlinked = "{ hostConnections { nodes { accounts(linked: false) { nodes { login } } } } }";
        assertThat(owner.query(unlinked).findValuesAsString("login")).contains(ana.login(), bo.login());
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        Map<String, String> anas = Map.of("login", ana.login(), "username", "anna");

        assertThat(owner.attempt(
                                "hostAccountsLink",
                                links(List.of(
                                        anas,
                                        Map.of("login", "nobody", "username", "anna"),
                                        Map.of("login", cy.login(), "username", cy.login()))),
                                "")
                        .text())
                .contains("No account \\\"nobody\\\"", "cannot sign in");
        assertThat(owner.query(unlinked).findValuesAsString("login")).contains(ana.login());

        owner.mutate("hostAccountsLink", links(List.of(anas, Map.of("accountId", bo.id(), "username", "anna"))));
        assertThat(owner.query(unlinked).findValuesAsString("login")).doesNotContain(ana.login(), bo.login());
        awaitStatus(pull.head(), MAIN, "pending", "too few people");
        assertThat(issued.graphql(Map.of("query", "{ __typename }")).status()).isEqualTo(401);
        assertThat(owner.refusal("accessTokenCreate", Map.of("username", "anna", "name", "x")))
                .startsWith("NOT_ALLOWED");
    }

    @Test
    void aBlockVoidsAReviewOnTheHostAndOutlastsSync() {
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");

        owner.mutate("userBlock", Map.of("username", ana.login()));
        awaitStatus(pull.head(), MAIN, "pending", "too few people");

        gitea.ok(gitea.admin(), "PUT", "/teams/" + appsecTeam + "/members/" + cy.login(), null);
        pull.approve(ana);
        poll();
        awaitStatus(pull.head(), MAIN, "pending", "1 approval from " + cy.login());
        awaitOneComment(pull, "`" + ana.login() + "` is blocked");
    }

    @Test
    void someoneWhoIsNotLinkedCannotClearAFinding() {
        Api maybeTheAuthor = tenant.member("second-name", org, "maintainer");
        owner.uploadOk(shop.fullName(), pull.head(), Samples.sast("Injection"));
        owner.uploadOk(shop.fullName(), shop.head("main"), Samples.sast("Old"));
        String id = owner.query(
                        "{ project(fullPath: \"%s\") { vulnerabilities { nodes { id } } } }".formatted(shop.fullName()))
                .findValue("id")
                .asString();

        assertThat(maybeTheAuthor.refusal("vulnerabilityResolve", Map.of("id", id)))
                .contains("no linked account");
        assertThat(maybeTheAuthor
                        .upload("replace=true&project=" + shop.fullName() + "&sha=" + pull.head(), Samples.sast())
                        .error())
                .contains("no linked account");
    }
}
