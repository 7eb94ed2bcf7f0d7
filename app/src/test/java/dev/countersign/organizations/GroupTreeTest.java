package dev.countersign.organizations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Tenant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class GroupTreeTest {
    private final Tenant tenant = new Tenant();
    private final Api owner = tenant.owner();

    @BeforeEach
    void createATree() {
        Stream.of("acme", "acme/web", "acme/web/store", "labs").forEach(tenant::group);
        Stream.of("acme/docs", "acme/web/store/shop", "labs/toy").forEach(tenant::project);
    }

    private static List<String> projects(Api api) {
        return Api.each(api.query("{ projects { nodes { fullPath } } }").at("/projects/nodes"), "/fullPath");
    }

    @Test
    void renamingOrMovingAGroupCarriesAllBelowIt() {
        owner.mutate("groupUpdate", Map.of("fullPath", "acme/web", "path", "online", "name", "Online"));
        assertThat(projects(owner)).contains("acme/online/store/shop");

        owner.mutate("groupTransfer", Map.of("fullPath", "acme/online", "parentPath", "labs"));
        JsonNode labs = owner.query("""
                { group(fullPath: "labs") { subgroups { nodes { name parent { fullPath } } }
                  own: projects { count } all: projects(includeSubgroups: true) { nodes { fullPath group { fullPath } } } } }""").get("group");
        assertThat(labs.at("/subgroups/nodes").toString())
                .isEqualTo("[{\"name\":\"Online\",\"parent\":{\"fullPath\":\"labs\"}}]");
        assertThat(labs.at("/own/count").asInt()).isEqualTo(1);
        assertThat(Api.each(labs.at("/all/nodes"), "/group/fullPath")).containsExactly("labs/online/store", "labs");

        owner.mutate("groupTransfer", Map.of("fullPath", "labs/online/store"));
        assertThat(projects(owner)).containsExactly("acme/docs", "store/shop", "labs/toy");
        assertThat(tenant.audit()).endsWith("group.update", "group.rename", "group.transfer", "group.transfer");
    }

    @Test
    void aGroupCannotGoIntoItselfOrBeDeletedWithItsContents() {
        assertThat(owner.refusal("groupTransfer", Map.of("fullPath", "acme", "parentPath", "acme/web/store")))
                .contains("into itself");
        assertThat(owner.refusal("groupDelete", Map.of("fullPath", "labs"))).contains("still holds");

        owner.mutate("projectDelete", Map.of("fullPath", "labs/toy"));
        owner.mutate("groupDelete", Map.of("fullPath", "labs"));
        assertThat(owner.query("{ group(fullPath: \"labs\") { id } }")
                        .get("group")
                        .isNull())
                .isTrue();
        assertThat(tenant.group("labs").get("number").asInt())
                .as("a number is not used twice")
                .isEqualTo(5);
    }

    @Test
    void groupsNestTwentyDeep() {
        String path = "labs";
        for (int depth = 2; depth <= 20; depth++) {
            path += "/g";
            tenant.group(path);
        }
        tenant.project(path + "/leaf");

        assertThat(owner.refusal("groupCreate", Map.of("parentPath", path, "path", "g")))
                .startsWith("LIMIT_EXCEEDED")
                .contains("20");
        assertThat(owner.refusal("groupTransfer", Map.of("fullPath", "labs", "parentPath", "acme")))
                .startsWith("LIMIT_EXCEEDED");
    }

    @Test
    void aRoleReachesDownAndNeitherUpNorAcross() {
        Api ana = tenant.member("ana", "acme/web", "maintainer");

        assertThat(projects(ana)).containsExactly("acme/web/store/shop");
        JsonNode seen = ana.query(
                "{ groups { count } docs: project(fullPath: \"acme/docs\") { id } group(fullPath: \"acme/web\") { parent { id } } }");
        assertThat(seen.toString()).isEqualTo("{\"groups\":{\"count\":2},\"docs\":null,\"group\":{\"parent\":null}}");
        ana.mutate("projectUpdate", Map.of("fullPath", "acme/web/store/shop", "description", "Sells things"));
        assertThat(ana.isDenied("projectDelete", Map.of("fullPath", "acme/web/store/shop")))
                .isTrue();
        assertThat(ana.isDenied("groupCreate", Map.of("path", "mine"))).isTrue();

        owner.mutate("projectTransfer", Map.of("fullPath", "acme/web/store/shop", "groupPath", "labs"));
        assertThat(projects(ana)).isEmpty();
    }

    @Test
    void forbiddenLooksLikeMissing() {
        Api ana = tenant.member("ana", "labs", "owner");

        assertThat(ana.attempt("projectDelete", Map.of("fullPath", "acme/docs"), "")
                        .text())
                .isEqualTo(ana.attempt("projectDelete", Map.of("fullPath", "acme/none"), "")
                        .text())
                .contains("NOT_FOUND");
    }

    @Test
    void membersAreListedWithWhereTheirRoleComesFrom() {
        tenant.member("ana", "acme", "reporter");
        Api bo = tenant.member("bo", "acme/docs", "guest");
        owner.mutate("memberUpdate", Map.of("fullPath", "acme/docs", "username", "bo", "role", "developer"));

        JsonNode project = bo.query("""
                { project(fullPath: "acme/docs") { members { nodes { user { username } role sourcePath } } own: members(includeInherited: false) { count } } }""").get("project");
        assertThat(project.at("/members/nodes")
                        .valueStream()
                        .map(member -> member.at("/user/username").asString() + " "
                                + member.get("role").asString() + " "
                                + member.get("sourcePath").asString()))
                .containsExactly("ana reporter acme", "bo developer acme/docs");
        assertThat(project.at("/own/count").asInt()).isEqualTo(1);

        assertThat(owner.refusal("memberRemove", Map.of("fullPath", "acme/docs", "username", "ana")))
                .contains("not a direct member");
        owner.mutate("memberRemove", Map.of("fullPath", "acme/docs", "username", "bo"));
        assertThat(projects(bo)).isEmpty();
    }

    @Test
    void nobodyGivesOrTakesMoreThanTheyHold() {
        Api ana = tenant.member("ana", "acme/docs", "maintainer");
        tenant.member("di", "acme/docs", "owner");
        tenant.user("bo");

        assertThat(ana.refusal("memberAdd", Map.of("fullPath", "acme/docs", "username", "bo", "role", "owner")))
                .startsWith("NOT_ALLOWED");
        assertThat(ana.refusal("memberUpdate", Map.of("fullPath", "acme/docs", "username", "ana", "role", "owner")))
                .startsWith("NOT_ALLOWED");
        assertThat(ana.refusal("memberRemove", Map.of("fullPath", "acme/docs", "username", "di")))
                .startsWith("NOT_ALLOWED");
        ana.mutate("memberAdd", Map.of("fullPath", "acme/docs", "username", "bo", "role", "maintainer"));
    }

    @Test
    void listsComeInPages() {
        JsonNode first = owner.query(
                        "{ groups(first: 3) { count pageInfo { hasNextPage endCursor } edges { node { path } } } }")
                .get("groups");
        JsonNode second = owner.query(
                        "{ groups(first: 3, after: \"%s\") { count pageInfo { hasNextPage } nodes { path } } }"
                                .formatted(first.at("/pageInfo/endCursor").asString()))
                .get("groups");

        assertThat(Api.each(first.get("edges"), "/node/path")).containsExactly("acme", "web", "store");
        assertThat(first.at("/pageInfo/hasNextPage").asBoolean()).isTrue();
        assertThat(second.toString())
                .isEqualTo("{\"count\":4,\"pageInfo\":{\"hasNextPage\":false},\"nodes\":[{\"path\":\"labs\"}]}");
    }

    @Test
    void frameworksAreDefinedOnAGroupForTheProjectsBelowIt() {
        JsonNode pci = owner.mutate(
                        "createComplianceFramework",
                        Map.of("namespacePath", "acme", "params", Map.of("name", "PCI"), "number", 11),
                        "framework { id number }")
                .get("framework");
        String id = pci.get("id").asString();
        assertThat(tenant.framework("acme", "SOX").get("number").asInt()).isEqualTo(12);
        tenant.label("acme/web/store/shop", pci);
        owner.mutate("updateComplianceFramework", Map.of("id", id, "params", Map.of("color", "#123456")));
        String listing =
                "{ project(fullPath: \"acme/web/store/shop\") { complianceFrameworks { nodes { number name color } } } }";

        assertThat(owner.query(listing).findValue("nodes").toString())
                .isEqualTo("[{\"number\":11,\"name\":\"PCI\",\"color\":\"#123456\"}]");
        assertThat(owner.query("{ group(fullPath: \"acme/web\") { complianceFrameworks { count } } }")
                        .findValue("count")
                        .asInt())
                .isEqualTo(2);
        assertThat(owner.isDenied(
                        "projectUpdateComplianceFrameworks",
                        Map.of("projectId", tenant.projectId("labs/toy"), "complianceFrameworkIds", List.of(id))))
                .isTrue();
        assertThat(owner.refusal("updateComplianceFramework", Map.of("id", id, "params", Map.of("name", "sox"))))
                .startsWith("ALREADY_EXISTS");

        owner.mutate("destroyComplianceFramework", Map.of("id", id));
        assertThat(owner.query(listing).findValue("nodes")).isEmpty();
    }
}
