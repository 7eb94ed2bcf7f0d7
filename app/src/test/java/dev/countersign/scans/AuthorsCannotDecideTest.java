package dev.countersign.scans;

import static dev.countersign.db.Tables.BLOBS;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Samples.sarif;
import static dev.countersign.testing.Samples.sast;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.StoredJson;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A change's author has no say over its scans, whatever their role. */
class AuthorsCannotDecideTest extends GovernedProject {
    private static final String HEAD = "project=acme/shop&sha=c1&";

    private Api maintainer;

    @BeforeEach
    void requireApprovalForNewFindings() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        maintainer = tenant.member("di", SHOP, "maintainer");
    }

    @Test
    void replacingAReportTakesAMaintainerWhoIsNoAuthor() {
        change(Map.of());
        bo.uploadOk(SHOP, "c1", sast("Injection"));
        assertThat(cy.upload(HEAD + "replace=true", sast()).error()).contains("maintainer role");
        tenant.addMember("bo", SHOP, "maintainer");
        assertThat(bo.upload(HEAD + "replace=true", sast()).error()).contains("not for an author of acme/shop!1");
        assertThat(newFindings()).hasSize(1);

        maintainer.uploadOk(SHOP, "c1", sast(), "replace=true");

        assertThat(newFindings()).isEmpty();
        assertThat(owner.query(
                                "{ project(fullPath: \"acme/shop\") { scanReports { nodes { uploadedBy { username } replacedBy { username } } } } }")
                        .findValuesAsString("username"))
                .containsExactly("bo", "di", "di");
    }

    @Test
    void anyoneRaisesASeverityAndOnlyAMaintainerLowersOne() {
        change(Map.of());
        assertThat(bo.upload(HEAD + "severity=low", sast("Injection")).status()).isEqualTo(403);
        maintainer.uploadOk(SHOP, "c1", sast("Harmless"), "severity=low");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        bo.uploadOk(
                SHOP,
                "c1",
                new String(sast("Leak"), UTF_8).replace("Critical", "Medium").getBytes(UTF_8),
                "severity=critical");
        assertThat(newFindings()).containsExactly("Leak");
        policies(policy("findings", NEW_CRITICAL.replace("[critical]", "[medium]"), APPSEC));
        assertThat(newFindings())
                .as("raising it is no way out of a rule on its own severity")
                .containsExactly("Leak");
    }

    @Test
    void whatAMaintainerDidBeforeOpeningTheirOwnMergeRequestDoesNotCountForIt() {
        owner.uploadOk(SHOP, "a1", sast());
        maintainer.uploadOk(SHOP, "base", sast("Planted"));
        maintainer.uploadOk(SHOP, "c1", sast("Replaced"));
        maintainer.uploadOk(SHOP, "c1", sast("Planted"), "replace=true");
        maintainer.uploadOk(SHOP, "c1", sast("Lowered"), "severity=info");

        change(Map.of("author", "di", "baseAncestors", List.of("a1")));

        assertThat(newFindings()).containsExactlyInAnyOrder("Planted", "Replaced", "Lowered");
    }

    @Test
    void aDeveloperCannotUploadForAProtectedBranchsCommit() {
        tenant.protect(SHOP, "release/*");
        change(Map.of("targetBranch", "release/1"));

        assertThat(bo.upload("project=acme/shop&sha=base", sast()).status()).isEqualTo(403);
        assertThat(bo.upload("project=acme/shop&sha=tip&branch=refs/heads/release/2", sast())
                        .status())
                .isEqualTo(403);
        bo.uploadOk(SHOP, "c1", sast(), "branch=topic");
    }

    @Test
    void aSuppressionThatIsNewInTheChangeNeedsTriage() {
        owner.uploadOk(SHOP, "base", sarif("already-suppressed!", "old"));
        change(Map.of());
        bo.uploadOk(SHOP, "c1", sarif("already-suppressed!", "old!", "new!"));

        assertThat(newFindings()).containsExactlyInAnyOrder("old", "new");
    }

    @Test
    void aFindingIsClearedOnlyBySomeoneElsesDismissal() {
        tenant.report(SHOP, 1, "di", "c1");
        tenant.report(SHOP, 2, "bo", "c2");
        bo.uploadOk(SHOP, "c1", sast("Injection"));
        bo.uploadOk(SHOP, "c2", sast("Injection"));
        String fingerprint = tenant.decided(SHOP, 1).findValue("fingerprint").asString();
        Function<String, Map<String, ?>> dismissal = iid -> Map.of(
                "projectPath", SHOP, "iid", iid, "fingerprint", fingerprint, "dismissalReason", "FALSE_POSITIVE");

        assertThat(bo.isDenied("securityFindingDismiss", dismissal.apply("1"))).isTrue();
        assertThat(maintainer.refusal("securityFindingDismiss", dismissal.apply("1")))
                .startsWith("NOT_ALLOWED");
        maintainer.mutate("securityFindingDismiss", dismissal.apply("2"));
        assertThat(List.of(tenant.status(SHOP, 1), tenant.status(SHOP, 2))).containsExactly("PENDING", "APPROVED");

        String id = owner.mutate("securityFindingDismiss", dismissal.apply("1"), "vulnerability { id }")
                .findValue("id")
                .asString();
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        owner.mutate("vulnerabilityRevertToDetected", Map.of("id", id));
        assertThat(List.of(tenant.status(SHOP, 1), tenant.status(SHOP, 2))).containsOnly("PENDING");
    }

    @Test
    void aSecretInAReportIsStoredNowhere() {
        String secret = "hunter2-0123456789abcdef";
        policies(policy("secrets", NEW_CRITICAL.replace("sast", "secret_detection"), APPSEC));
        change(Map.of());
        String report = new String(Samples.report("secret_detection", "gitleaks", "success", "Token"), UTF_8)
                .replace("\"severity\"", "\"raw_source_code_extract\":\"" + secret + "\",\"severity\"");
        bo.uploadOk(SHOP, "c1", report.getBytes(UTF_8));
        assertThat(newFindings()).containsExactly("Token");

        List<Object> stored = tenant.inDatabase(
                tx -> tx.sql().fetch(BLOBS).map(row -> StoredJson.unpack(row.getContent(), Object.class)));
        assertThat(stored.toString()).contains("Token").doesNotContain(secret);
    }
}
