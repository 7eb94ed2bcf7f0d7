package dev.countersign.testing;

import static dev.countersign.testing.Tenant.soon;

import java.net.URI;
import java.util.Map;

/** Connects a server in another process to a Gitea organization, and puts that under one policy. */
public final class GiteaImport {
    private GiteaImport() {}

    /** The policy goes into a new project of the group acme, which must be there. Returns the connection's id. */
    public static String govern(Api owner, URI host, String token, String org, String policy) {
        String connection = owner.mutate(
                        "hostConnectionCreate",
                        Map.of("kind", "GITEA", "name", "gitea", "baseUrl", host.toString(), "token", token),
                        "hostConnection { id }")
                .findValue("id")
                .asString();
        String job = owner.mutate("hostImport", Map.of("hostConnectionId", connection, "namespace", org), "job { id }")
                .findValue("id")
                .asString();
        soon().until(() -> owner.query("{ hostImportJob(id: \"" + job + "\") { state } }")
                .toString()
                .contains("FINISHED"));
        String policies = owner.mutate("projectCreate", Map.of("groupPath", "acme", "path", "rules"), "project { id }")
                .findValue("id")
                .asString();
        owner.mutate(
                "policyFileUpdate",
                Map.of("projectPath", "acme/rules", "path", Tenant.POLICY_PATH, "content", Samples.file(policy)));
        owner.mutate("securityPolicyProjectAssign", Map.of("fullPath", org, "securityPolicyProjectId", policies));
        return connection;
    }
}
