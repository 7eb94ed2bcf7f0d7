package dev.countersign.evidence;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class EvidenceTest extends GovernedProject {
    private void merge(String project, int iid, String title) {
        Map<String, Object> input = Tenant.mergeRequest(project, iid, "bo", "c" + iid);
        input.putAll(Map.of("state", "MERGED", "title", title));
        owner.mutate("mergeRequestUpsert", input);
    }

    private static List<String> titles(Export export) {
        return export.headings().stream()
                .map(each -> each.at("/merge/title").asString(""))
                .filter(title -> !title.isEmpty())
                .toList();
    }

    @Test
    void aMergeInEveryDialectIsReplayedAsItStoodWhateverHappensAfterwards() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        RegoFiles.gate(
                tenant,
                POLICIES,
                "applies_to: merge_requests",
                "approve { count(input.reviews.current.approvals) > 1 }");
        owner.mutate(
                "policyFileUpdate",
                Map.of(
                        "projectPath",
                        SHOP,
                        "path",
                        ".policy.yml",
                        "content",
                        "policy: {approval: [one]}\napproval_rules: [{name: one, requires: {count: 1, users: [cy]}}]"));
        tenant.report(SHOP, 1, "bo", "c1");
        owner.uploadOk(SHOP, "base", Samples.sast());
        bo.uploadOk(SHOP, "c1", Samples.sast("Injection"));
        List.of(ana, cy).forEach(who -> who.mutate("mergeRequestApprove", approval(1, "c1")));
        owner.mutate(
                "waiverGrant",
                Map.of(
                        "id",
                        bo.mutate(
                                        "waiverRequest",
                                        Map.of(
                                                "projectPath",
                                                SHOP,
                                                "iid",
                                                "1",
                                                "policy",
                                                "gate",
                                                "reason",
                                                "Release day",
                                                "expiresAt",
                                                TestServer.now()
                                                        .plusSeconds(600)
                                                        .toString()),
                                        "waiver { id }")
                                .findValue("id")
                                .asString()));
        merge(SHOP, 1, "Approved");
        merge(SHOP, 2, "Never seen open");

        TestServer.advanceClock(Duration.ofMinutes(11));
        policies();
        owner.mutate("userDelete", Map.of("username", "ana"));
        owner.mutate("projectDelete", Map.of("fullPath", SHOP));
        Export export = Export.of(owner, "group=acme");

        assertThat(export.verify().output()).contains("1  merge", "1  unapproved merge", "2  waiver", "verified");
        JsonNode merge = export.headings("MERGE").get(0).get("merge");
        assertThat(Api.texts(merge.get("approvers"))).containsExactly("ana", "cy");
        assertThat(merge.at("/waivers/0").asString()).contains("root waived the policy", "Release day");
        assertThat(export.headings("UNAPPROVED_MERGE").get(0).get("summary").asString())
                .contains("gate: ");
        assertThat(export.headings("POLICY_CHANGE"))
                .extracting(each -> each.at("/details/action").asString())
                .containsSubsequence(
                        "policy_project.link",
                        "policy.create",
                        "repository_file.update",
                        "policy.delete",
                        "namespace.delete");
        assertThat(export.headings("WAIVER").get(0).at("/details/tokenIssuedBy").asString())
                .isEqualTo("root");
        assertThat(String.join("", export.lines()))
                .contains("Injection", "new_needs_triage", "input.reviews.current.approvals", "approval_rules");
        assertThat(owner.query(
                                "{ group(fullPath: \"acme\") { evidence(kind: [UNAPPROVED_MERGE]) { nodes { id at recordedAt path details merge { iid status } } } } }")
                        .toString())
                .containsOnlyOnce("\"iid\":\"2\"")
                .doesNotContain("\"iid\":\"1\"");
    }

    @Test
    void aRecordThatIsEditedDroppedHiddenRepeatedOrMovedIsNamed() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        IntStream.rangeClosed(1, 3).forEach(iid -> merge(SHOP, iid, "Change " + iid));
        Export export = Export.of(owner, "group=acme");
        int second = export.indexOf("Change 2");
        String line = export.lines().get(second);
        String name = "Record " + export.positionAt(second);

        assertThat(export.edited(lines -> lines.set(second, line.replace("PENDING", "APPROVED")))
                        .faults())
                .containsPattern(name + " \\(unapproved merge acme/shop!2 at .*\\) has been altered")
                .contains("1 fault");
        assertThat(export.edited(lines -> lines.remove(second)).faults())
                .startsWith(name + " is missing.")
                .contains("1 fault");
        assertThat(export.edited(lines -> lines.remove(second + 1)).faults())
                .startsWith("Record " + export.positionAt(second + 1) + " is missing.");
        assertThat(export.edited(lines -> Collections.swap(lines, second, second + 1))
                        .faults())
                .startsWith(name)
                .contains("is out of order", "1 fault");
        assertThat(export.edited(lines -> lines.add(line)).faults())
                .startsWith(name)
                .contains("twice");
        String hidden = line.substring(0, line.indexOf(",\"content\"")) + "}";
        assertThat(export.edited(lines -> lines.set(second, hidden)).faults())
                .startsWith(name + " belongs in this export");
        assertThat(export.edited(lines -> lines.set(second, hidden.replaceFirst("\"tags\":\\[[^]]*]", "\"tags\":[]")))
                        .faults())
                .startsWith(name + " has been altered");
        assertThat(export.edited(lines -> lines.set(
                                second, hidden.replaceAll("(?<=\\b[0-9a-f]{16})\",\"(?=[0-9a-f]{16}\\b)", ",")))
                        .faults())
                .contains(name + " is missing");
        assertThat(export.edited(lines -> lines.set(second, line.replaceFirst("\\{", "{\"note\":\"fine\",")))
                        .faults())
                .contains("neither a record nor a blob", name + " is missing");
        int text = export.indexOf("\"blob\"", "any_merge_request");
        assertThat(export.edited(lines -> lines.set(
                                text, lines.get(text).replace("approvals_required: 1", "approvals_required: 0")))
                        .faults())
                .contains(
                        "The blob on line " + (text + 1), "rests on a policy or on facts that are missing or altered");
        assertThat(export.edited(lines ->
                                lines.set(0, lines.get(0).replace("\"to\":null", "\"to\":\"2020-01-01T00:00:00Z\"")))
                        .faults())
                .contains("checkpoint has been altered");
        assertThat(new Export(
                                export.lines(),
                                Export.of(new Tenant().owner(), "").key())
                        .faults())
                .contains("not signed with this key");
        assertThat(export.edited(lines -> lines.replaceAll(each -> each + "\r"))
                        .edited(lines -> lines.set(0, "\uFEFF" + lines.get(0)))
                        .verify()
                        .exit())
                .isZero();
    }

    @Test
    void anExportHoldsItsGroupFrameworkAndDatesAndShowsNothingOfTheRest() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.project("acme/blog");
        tenant.group("secret");
        tenant.project("secret/plans");
        tenant.label(SHOP, tenant.framework("acme", "PCI"));
        merge(SHOP, 1, "Old");
        TestServer.advanceClock(Duration.ofMinutes(1));
        Instant later = TestServer.now();
        Map.of(SHOP, "Shop", "acme/blog", "Blog", "secret/plans", "Plans")
                .forEach((project, title) -> merge(project, 2, title));
        Api sec = tenant.member("sec", "acme", "owner");

        Map.of(
                        "group=acme",
                        List.of("Old", "Shop", "Blog"),
                        "framework=pci",
                        List.of("Old", "Shop"),
                        "group=acme&from=" + later,
                        List.of("Shop", "Blog"),
                        "group=acme/shop&to=" + later,
                        List.of("Old"))
                .forEach((query, titles) -> {
                    Export export = Export.of(sec, query);
                    assertThat(titles(export)).as(query).containsExactlyInAnyOrderElementsOf(titles);
                    assertThat(String.join("", export.lines())).doesNotContain("secret", "Plans");
                    assertThat(export.verify().exit()).isZero();
                });
        assertThat(Export.of(sec, "framework=PCI").headings("POLICY_CHANGE"))
                .anyMatch(each -> each.at("/details/name").asString("").equals("gate"));
        assertThat(titles(Export.of(owner, ""))).hasSize(4);
        assertThat(List.of("", "group=secret", "framework=SOX"))
                .allMatch(query -> sec.get("/api/v1/evidence?" + query).status() == 404);
        Map.of(
                        "grup=acme",
                        "no parameter",
                        "group=acme&from=yesterday",
                        "must be a date",
                        "group=acme&format=xlsx",
                        "jsonl or csv",
                        "group=acme&from=2027-01-02&to=2027-01-01",
                        "before to",
                        "group=",
                        "one value")
                .forEach((query, words) ->
                        assertThat(sec.get("/api/v1/evidence?" + query).error()).contains(words));
    }

    @Test
    void cellsStayTextInASpreadsheet() {
        List<String> titles = List.of("=HYPERLINK(\"x\")", " @SUM(1)", "-2+3", "1e5", "Zoë, \"quoted\"\nand more");
        IntStream.range(0, titles.size()).forEach(i -> merge(SHOP, i + 1, titles.get(i)));

        assertThat(owner.get("/api/v1/evidence?group=acme&format=csv").text())
                .startsWith("\uFEFFposition,kind,")
                .contains(
                        ",\"'=HYPERLINK(\"\"x\"\")\",",
                        ",\"' @SUM(1)\",",
                        ",\"'-2+3\",",
                        ",\"'1e5\",",
                        ",\"Zoë, \"\"quoted\"\"\nand more\",");
    }

    @Test
    void oldDecisionsArePrunedAndEvidenceIsNotAndTheTimeWithNoServerIsListed() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        for (int iid = 1; iid <= 2; iid++) {
            tenant.report(SHOP, iid, "bo", "c" + iid);
            tenant.decided(SHOP, iid);
        }
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        tenant.decided(SHOP, 1);
        merge(SHOP, 1, "Approved");
        // As if all that had been 91 days ago, and the server had been down since.
        tenant.inDatabase(tx -> tx.sql().execute("""
        with gone as (delete from decisions returning *)
                insert into decisions select older.* from gone,
                    jsonb_populate_record(null::decisions, to_jsonb(gone)
                        || jsonb_build_object('decided_at', decided_at - interval '91 days')) older"""));
        ana.mutate("mergeRequestApprove", approval(2, "c2"));
        tenant.decided(SHOP, 2);
        tenant.inDatabase(
                tx -> tx.sql().execute("update organizations set created_at = created_at - interval '91 days'"));

        soon().untilAsserted(() -> assertThat(tenant.<List<String>>inDatabase(tx ->
                        tx.sql().selectFrom(DECISIONS).orderBy(DECISIONS.ID).fetch(DECISIONS.STATUS)))
                .as("the one that was superseded just now stays")
                .containsExactly("PENDING", "APPROVED", "APPROVED"));
        soon().untilAsserted(() -> assertThat(Export.of(owner, "group=acme").headings("UNENFORCED"))
                .singleElement()
                .asString()
                .contains("No Countersign server", "until"));
        assertThat(Export.of(owner, "group=acme").verify().output()).contains("1  merge");
    }

    @Test
    void aPeriodThatIsStillGoingOnCannotBeLeftOutOfALaterRange() {
        tenant.inDatabase(tx -> {
            Gaps.begin(tx, "gate", SHOP, "The gate is off.", Map.of(), Scopes.everywhere(tx));
            return tx;
        });
        Export export = Export.of(owner, "group=acme&from=" + TestServer.now().plusSeconds(60));
        int gap = export.indexOf("The gate is off.");
        assertThat(export.verify().output()).contains("verified");
        assertThat(export.edited(lines -> lines.set(gap, lines.get(gap).replaceFirst(",\"content\".*", "}")))
                        .faults())
                .contains("belongs in this export");
    }

    @Test
    void aPeriodEndsWithItsProject() {
        tenant.inDatabase(tx -> {
            BranchEvidence.gated(tx, (Project) Namespaces.find(tx, SHOP).orElseThrow(), "main", false);
            return tx;
        });

        owner.mutate("projectDelete", Map.of("fullPath", SHOP));

        assertThat(Export.of(owner, "group=acme").headings("UNENFORCED"))
                .last()
                .asString()
                .contains("until");
    }
}
