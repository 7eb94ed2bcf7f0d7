package dev.countersign.policies;

import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.engine.gitlab.PolicyEdit;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Limits;
import dev.countersign.platform.Transactions;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class PolicyEditingTest extends GovernedProject {
    private static final String COMMIT = "scanExecutionPolicyCommit";
    private static final String CREATE = "securityPolicyProjectCreate";
    private static final String GATE = policy("gate", ANY_CHANGE, APPSEC);
    private static final String OTHER = policy("other", ANY_CHANGE, APPSEC);

    private static Map<String, ?> commit(String path, String mode, String name, String yaml) {
        return Map.of("fullPath", path, "operationMode", mode, "name", name, "policyYaml", yaml);
    }

    private String content(String project) {
        return owner.query("{ project(fullPath: \"" + project + "\") { policyFile { content } } }")
                .findValue("content")
                .asString();
    }

    private List<String> members(String path) {
        return tenant.inDatabase(tx -> Members.direct(
                        tx, Namespaces.find(tx, path).orElseThrow().key())
                .stream()
                .map(member -> Users.get(tx, member.userKey()).username() + " "
                        + member.heldRole().base().key())
                .toList());
    }

    @Test
    void aGroupsNewPolicyProjectIsInsideItLinkedAndEmpty() {
        Api di = tenant.member("di", "security", "owner");

        JsonNode created = di.mutate(CREATE, Map.of("fullPath", "security"), "project { fullPath } change { kind }");

        String path = "security/security-security-policy-project";
        assertThat(created.at("/project/fullPath").asString()).isEqualTo(path);
        assertThat(created.at("/change/kind").asString()).isEqualTo("LINK");
        assertThat(content(path)).isEqualTo("approval_policy: []\n");
        assertThat(members(path)).isEmpty();
        assertThat(di.refusal(CREATE, Map.of("fullPath", "security")))
                .startsWith("CONFLICT")
                .contains("already");
    }

    @Test
    void aProjectsOwnerGetsOneBesideItAndNothingElse() {
        Api di = tenant.member("di", SHOP, "owner");
        tenant.project("acme/shop-security-policy-project");

        di.mutate(CREATE, Map.of("fullPath", SHOP));
        di.mutate(COMMIT, commit(SHOP, "APPEND", "gate", GATE));

        assertThat(members("acme/shop-security-policy-project-2")).containsExactly("di owner");
        assertThat(new Stored(tenant).links()).containsExactly("gate on acme/shop from acme/shop");
        assertThat(di.query("{ projects { count } }").findValue("count").asInt())
                .isEqualTo(2);
        assertThat(di.isDenied(COMMIT, commit("acme", "APPEND", "gate", GATE))).isTrue();
    }

    @Test
    void creatingOneGivesNoPermissionThatTheCallerLacked() {
        owner.mutate("customRoleCreate", Map.of("name", "linker", "permissions", List.of("LINK_POLICY_PROJECT")));
        owner.mutate(
                "customRoleCreate",
                Map.of("name", "maker", "permissions", List.of("LINK_POLICY_PROJECT", "CREATE_PROJECT")));

        assertThat(tenant.member("di", SHOP, "linker").refusal(CREATE, Map.of("fullPath", SHOP)))
                .contains("create_project");
        assertThat(tenant.member("ed", SHOP, "maker").refusal(CREATE, Map.of("fullPath", SHOP)))
                .contains("write_policy_file");
        assertThat(owner.query("{ projects { count } }").findValue("count").asInt())
                .isEqualTo(2);
    }

    @Test
    void aCommitWritesAReportedFileAndKeepsTheRestOfIt() {
        Api author = tenant.member("di", POLICIES, "owner");
        tenant.report(SHOP, 1, "bo", "c1");

        JsonNode first = author.mutate(COMMIT, commit("acme", "APPEND", "gate", GATE), "branch webUrl change { kind }");
        assertThat(first.toString()).contains("\"branch\":\"main\",\"webUrl\":null", "FILE_UPDATE");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        tenant.writePolicy(POLICIES, "# Ours.\n" + Samples.file(GATE, "  # Next.\n", OTHER));
        author.mutate(COMMIT, commit("acme", "REPLACE", "other", OTHER.replace("true", "false")));
        author.mutate(COMMIT, commit("acme", "REMOVE", "gate", "type: approval_policy"));

        assertThat(content(POLICIES))
                .isEqualTo("# Ours.\n" + Samples.file("  # Next.\n", OTHER.replace("true", "false")));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");
    }

    @Test
    void aRefusedCommitSaysWhereAndChangesNothing() {
        policies(GATE);

        JsonNode errors = Api.data(owner.attempt(
                        COMMIT,
                        commit("acme", "APPEND", "other", OTHER.replace("true", "7")),
                        "validationErrors { field level title message line }"))
                .findValue("validationErrors");

        assertThat(errors.toString()).contains("\"field\":\"policyYaml\"", "enabled", "\"line\":2");
        assertThat(owner.refusal(COMMIT, commit("acme", "APPEND", "gate", GATE)))
                .startsWith("ALREADY_EXISTS");
        assertThat(owner.refusal(COMMIT, commit(SHOP, "APPEND", "other", OTHER)))
                .contains("No policy project is linked");
        assertThat(ana.isDenied(COMMIT, commit("security", "APPEND", "other", OTHER)))
                .isTrue();
        assertThat(content(POLICIES)).isEqualTo(Samples.file(GATE));
    }

    @Test
    void onAConnectedPolicyProjectItIsOnlyProposed() {
        policies(GATE);
        UUID key = new Stored(tenant).project(POLICIES).key();
        Caller root = tenant.inDatabase(tx -> {
            tx.sql()
                    .update(PROJECTS)
                    .set(PROJECTS.CONNECTED, true)
                    .where(PROJECTS.ID.eq(key))
                    .execute();
            return Caller.read(tx, Users.require(tx, "root").key(), Credential.NONE)
                    .orElseThrow();
        });
        List<String> proposed = new ArrayList<>();
        PolicyProposals host = new PolicyProposals() {
            @Override
            public Current read(Caller caller, Project policyProject, String path) {
                return new Current(path, "tip", Optional.of("# On the host.\n" + Samples.file(GATE)));
            }

            @Override
            public Proposed propose(Caller caller, Project policyProject, Current base, String text, String title) {
                Transactions.requireNoTransaction();
                proposed.addAll(List.of(base.sha(), title, text));
                return new Proposed("topic", 7, "https://git.example/7");
            }
        };
        PolicyCommits commits = new PolicyCommits(
                TestServer.bean(Transactions.class),
                TestServer.bean(PolicyFiles.class),
                TestServer.bean(Limits.class),
                host);

        assertThat(commits.commit(
                        root,
                        tx -> Namespaces.project(tx, key),
                        new PolicyEdit(PolicyEdit.Mode.APPEND, "other", OTHER)))
                .isEqualTo(new PolicyCommits.Committed("topic", "7", "https://git.example/7", null));
        assertThat(proposed)
                .containsExactly("tip", "Add the policy \"other\"", "# On the host.\n" + Samples.file(GATE, OTHER));
        assertThat(content(POLICIES)).isEqualTo(Samples.file(GATE));
        assertThat(tenant.audit()).contains("policy_file.propose");
    }

    @Test
    void theManualsExamplesWork() throws IOException {
        List<JsonNode> answers = Pattern.compile("```graphql\n(.*?)```", Pattern.DOTALL)
                .matcher(Files.readString(Programs.checkout().resolve("docs/policy-projects.md")))
                .results()
                .map(example -> owner.query(example.group(1)))
                .toList();

        assertThat(answers)
                .isNotEmpty()
                .flatMap(answer -> answer.findValues("errors"))
                .allMatch(errors -> ((JsonNode) errors).isEmpty());
        assertThat(answers.toString()).contains("APPLIES", "FILE_UPDATE");
    }
}
