package dev.countersign;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import graphql.language.OperationDefinition;
import graphql.parser.Parser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Runs, as written, each of the operations that the API promises to accept. They are kept beside the checkout. */
class PublishedOperationsTest {
    private static final String SHOP = "acme/shop";

    private final Set<String> ran = new HashSet<>();
    private String document;

    /** Variables come as name and value in turn. */
    private JsonNode run(Api api, String operation, Object... variables) {
        Map<Object, Object> values = new HashMap<>();
        for (int i = 0; i < variables.length; i += 2) {
            values.put(variables[i], variables[i + 1]);
        }
        ran.add(operation);
        JsonNode result = Api.data(
                        api.graphql(Map.of("query", document, "operationName", operation, "variables", values)))
                .iterator()
                .next();
        assertThat(result.path("errors")).as(operation).isEmpty();
        return result;
    }

    @Test
    void everyOperationWorks() throws IOException {
        Path file = Programs.checkout().resolveSibling("shared/api/operations.graphql");
        assumeTrue(Files.exists(file), "The published operations are not beside the checkout");
        document = Files.readString(file);
        Api owner = new Api(
                TestServer.url(),
                run(Api.operator(), "CreateOrganization", "slug", "published", "owner", "root")
                        .get("ownerToken")
                        .asString());

        run(owner, "CreateUser", "username", "ana");
        run(owner, "CreateUser", "username", "bo");
        Api ana = new Api(
                owner.server(),
                run(owner, "CreateToken", "username", "ana").get("token").asString());
        run(owner, "CreateGroup", "path", "acme");
        run(owner, "CreateGroup", "path", "old", "parentPath", "acme");
        String shop = run(owner, "CreateProject", "groupPath", "acme/old", "path", "shop")
                .at("/project/id")
                .asString();
        String policies = run(owner, "CreateProject", "groupPath", "acme", "path", "policies")
                .at("/project/id")
                .asString();
        assertThat(run(owner, "TransferProject", "fullPath", "acme/old/shop", "groupPath", "acme")
                        .at("/project/fullPath")
                        .asString())
                .isEqualTo(SHOP);
        run(owner, "AddMember", "fullPath", "acme", "username", "ana", "role", "maintainer");
        run(owner, "AddMember", "fullPath", SHOP, "username", "bo", "role", "developer");
        JsonNode framework = run(owner, "CreateFramework", "namespacePath", "acme", "name", "PCI")
                .get("framework");
        run(
                owner,
                "SetFrameworks",
                "projectId",
                shop,
                "ids",
                List.of(framework.get("id").asString()));
        String rule = run(owner, "ProtectBranch", "projectPath", SHOP, "name", "master")
                .at("/branchRule/id")
                .asString();
        run(owner, "UpdateBranchRule", "id", rule, "name", "ma*", "allowForcePush", false);
        run(owner, "SetDefaultBranch", "fullPath", SHOP, "branch", "master");
        String gate = Samples.policy(
                "gate",
                Samples.NEW_CRITICAL,
                "role_approvers: [maintainer]",
                "policy_scope: {compliance_frameworks: [{id: " + framework.get("number") + "}]}");
        run(
                owner,
                "WritePolicyFile",
                "projectPath",
                "acme/policies",
                "path",
                Tenant.POLICY_PATH,
                "content",
                Samples.file(gate));
        run(owner, "LinkPolicyProject", "fullPath", "acme", "policyProjectId", policies);
        assertThat(run(owner, "ProjectPolicies", "fullPath", SHOP).findValuesAsString("name"))
                .containsExactly("gate");
        assertThat(run(owner, "ProjectPolicies", "fullPath", "acme/policies").findValue("nodes"))
                .isEmpty();

        owner.uploadOk(SHOP, "c1", Samples.sast("Injection"));
        run(
                owner,
                "ReportMergeRequest",
                "projectPath",
                SHOP,
                "iid",
                "1",
                "title",
                "A change",
                "author",
                "bo",
                "target",
                "main",
                "head",
                "c1",
                "base",
                "c0");
        assertThat(run(owner, "Violations", "fullPath", SHOP, "iid", "1")
                        .findValue("newScanFinding")
                        .findValuesAsString("name"))
                .containsExactly("Injection");
        assertThat(run(owner, "BlockedMergeRequests", "fullPath", "acme")
                        .findValue("violationsCount")
                        .asInt())
                .isEqualTo(1);
        assertThat(run(owner, "MergeCheck", "fullPath", SHOP, "iid", "1", "sha", "c1")
                        .findValue("allowed")
                        .asBoolean())
                .isFalse();
        run(ana, "Approve", "projectPath", SHOP, "iid", "1", "sha", "c1");
        assertThat(run(owner, "MergeCheck", "fullPath", SHOP, "iid", "1", "sha", "c1")
                        .findValue("allowed")
                        .asBoolean())
                .isTrue();
        assertThat(run(owner, "PushCheck", "fullPath", SHOP, "branch", "main", "username", "bo", "kind", "PUSH")
                        .findValue("allowed")
                        .asBoolean())
                .isFalse();
        run(owner, "RemoveMember", "fullPath", SHOP, "username", "bo");
        run(owner, "UnlinkPolicyProject", "fullPath", "acme");
        run(owner, "UnprotectBranch", "id", rule);

        Gitea gitea = Gitea.shared();
        Gitea.User bot = gitea.user("countersign");
        String connection = run(owner, "ConnectGitea", "baseUrl", gitea.url().toString(), "token", bot.token())
                .at("/hostConnection/id")
                .asString();
        assertThat(run(
                                owner,
                                "ImportNamespace",
                                "connectionId",
                                connection,
                                "namespace",
                                gitea.organization(bot, "hosted"))
                        .at("/job/state")
                        .asString())
                .isEqualTo("QUEUED");

        assertThat(ran)
                .containsExactlyInAnyOrderElementsOf(
                        Parser.parse(document).getDefinitionsOfType(OperationDefinition.class).stream()
                                .map(OperationDefinition::getName)
                                .toList());
    }
}
