package dev.countersign.policies;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.TestServer;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** What stays in force as a connected policy project's folder changes. */
class PolicyFolderTest extends GovernedProject {
    private static final String A = ".countersign/a.policy.yml";
    private static final String B = ".countersign/b.policy.yml";
    private static final String MANIFEST = ".countersign/manifest.yml";
    private static final String GOOD =
            "{policy: {approval: [a]}, approval_rules: [{name: a, requires: {count: 1, users: [ana]}}]}";

    @Test
    void aVanishedFileStaysInForceUnlessItIsDisabledOrOnlyRenamed() {
        change(Map.of());
        assertThat(after(Map.of(A, GOOD))).containsExactly("a.policy.yml PENDING");

        assertThat(after(Map.of())).containsExactly("a.policy.yml PENDING");
        assertThat(linkErrors()).singleElement().asString().contains("enabled: false");
        assertThat(after(Map.of(B, GOOD))).containsExactly("b.policy.yml PENDING");
        assertThat(linkErrors()).isEmpty();

        after(Map.of(B, GOOD, MANIFEST, "policies: [{file: typo.policy.yml}]"));
        assertThat(linkErrors()).singleElement().asString().contains("typo.policy.yml", "not enforced");

        policies();
        assertThat(after(Map.of(MANIFEST, "policies: [{file: b.policy.yml, enabled: false}]")))
                .isEmpty();
        assertThat(linkErrors()).isEmpty();
    }

    @Test
    void aFileThatWasNeverValidBlocksItsScopeAndAManifestEverything() {
        change(Map.of());
        String elsewhere =
                "policies: [{file: a.policy.yml, policy_scope: {projects: {excluding: [{full_path: acme/shop}]}}}]";

        assertThat(after(Map.of(A, GOOD, MANIFEST, "policies: 1"))).containsExactly("security/policies ERROR");
        assertThat(after(Map.of(A, GOOD, B, "policy: 1")))
                .containsExactly("a.policy.yml PENDING", "b.policy.yml ERROR");
        assertThat(after(Map.of(A, GOOD, MANIFEST, elsewhere))).isEmpty();
        assertThat(after(Map.of(A, GOOD, MANIFEST, "policies: 1"))).isEmpty();
        assertThat(linkErrors()).singleElement().asString().startsWith(MANIFEST);
    }

    private List<String> after(Map<String, String> files) {
        Map<String, FolderReading> there = new TreeMap<>();
        files.forEach((path, text) ->
                there.put(path, TestServer.bean(FolderChecks.class).check(tenant.key(), path, text.getBytes(UTF_8))));
        tenant.inDatabase(tx -> {
            tx.lock(tx.organizationId());
            TestServer.bean(PolicyFolder.class)
                    .follow(tx, (Project) Namespaces.find(tx, POLICIES).orElseThrow(), there, "sha");
            return there;
        });
        return outcomes();
    }

    private List<String> linkErrors() {
        return Api.texts(owner.query("{ group(fullPath: \"acme\") { securityPolicyLinks { errors } } }")
                .findValue("errors"));
    }
}
