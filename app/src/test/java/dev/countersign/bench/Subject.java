package dev.countersign.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.gitlab.PolicyFile;
import java.io.IOException;
import java.io.InputStream;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import tools.jackson.databind.JsonNode;

/** An organization under measurement, with its twenty policies in force. */
record Subject(UUID key, int projects, Client owner, Database database) {
    private static final String POLICY_PROJECT = "governance/policies";

    /** Returns once the workers have decided every merge request. */
    static Subject create(Client operator, Database database, String slug, int projects) throws Exception {
        var created = BenchServer.organization(operator, slug);
        Client owner = created.getValue();
        Subject subject = new Subject(created.getKey(), projects, owner, database);
        Estate.load(database, subject.key(), projects);
        database.execute("analyze");
        String policyProject = owner.mutate(
                        "projectCreate", Map.of("groupPath", "governance", "path", "policies"), "project { id }")
                .at("/project/id")
                .asString();
        subject.write(standingPolicies());
        owner.mutate(
                "securityPolicyProjectAssign",
                Map.of("fullPath", "acme", "securityPolicyProjectId", policyProject),
                "");
        subject.awaitDecisions();
        return subject;
    }

    static UUID keyOf(JsonNode globalId) {
        String id = globalId.asString();
        return UUID.fromString(id.substring(id.lastIndexOf('/') + 1));
    }

    static List<String> standingPolicies() throws IOException {
        try (InputStream in = Subject.class.getResourceAsStream("/bench/policies.yml")) {
            List<String> parts = List.of(new String(in.readAllBytes(), UTF_8).split("\n\n", -1));
            return parts.subList(1, parts.size());
        }
    }

    int mergeRequests() {
        return projects * Estate.MERGE_REQUESTS_PER_PROJECT;
    }

    static String file(List<String> policies) {
        return "approval_policy:\n" + String.join("\n", policies);
    }

    void write(List<String> policies) throws IOException, InterruptedException {
        owner.mutate(
                "policyFileUpdate",
                Map.of("projectPath", POLICY_PROJECT, "path", PolicyFile.PATH, "content", file(policies)),
                "");
    }

    void awaitDecisions() throws SQLException, InterruptedException {
        // Ordered, so that the look is one step into the index of owed projects.
        String owed =
                "select id from projects where organization_id = ? and decided_version < version order by id desc limit 1";
        while (database.value(UUID.class, owed, key) != null) {
            Thread.sleep(50);
        }
    }

    /** How many of the loaded merge requests have a stored decision that is up to date, and of this status. */
    long decided(String status) throws SQLException {
        return database.count("""
                merge_requests m where organization_id = ? and iid <= ? and decided_version = version
                and decided_project_version = (select version from projects where (organization_id, id) = (m.organization_id, m.project_id))
                and ? = (select status from decisions where (organization_id, id) = (m.organization_id, m.decision_id))""", key, Estate.MERGE_REQUESTS_PER_PROJECT, status);
    }
}
