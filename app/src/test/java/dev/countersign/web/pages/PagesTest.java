package dev.countersign.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.access.Open;
import dev.countersign.platform.Hashes;
import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** What each page shows and does, without a script. */
class PagesTest extends StackedProject {
    private static final String MARKUP = "<script>alert(1)</script>[[${1+1}]]__${2}__";
    private static final String EDITOR = "/editor/" + POLICIES;

    private String page() {
        String address = tenant.read(SHOP, 1, "pageUrl").get("pageUrl").asString();
        return address.substring(address.indexOf("/merge-requests/"));
    }

    private static Map<String, String> act(String action, String... more) {
        Map<String, String> fields = new HashMap<>(
                Map.of("do", action, "projectPath", SHOP, "iid", "1", "sha", "c1", "targetBranch", "main"));
        for (int index = 0; index < more.length; index += 2) {
            fields.put(more[index], more[index + 1]);
        }
        return fields;
    }

    private void blockedChange() {
        policies(Samples.policy(
                "gate",
                Samples.ANY_CHANGE,
                "user_approvers: [cy, bo]",
                "approval_settings: {prevent_approval_by_author: true}"));
        change(Map.of());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void everyPageButTheLoginTakesOneAndNoBearerToken() {
        Visitor nobody = new Visitor(tenant);
        nobody.get("/login");
        var routes = TestServer.context()
                .getBean("requestMappingHandlerMapping", RequestMappingHandlerMapping.class)
                .getHandlerMethods()
                .entrySet()
                .stream()
                .filter(route -> route.getValue().getBeanType().isAnnotationPresent(Page.class)
                        && !route.getValue().hasMethodAnnotation(Open.class))
                .flatMap(route -> route.getKey().getPatternValues().stream())
                .map(pattern -> pattern.replace("/o/{slug}", "").replaceAll("\\{.*}|\\*\\*", "x"))
                .toList();

        assertThat(routes).hasSizeGreaterThan(10).allSatisfy(path -> {
            assertThat(nobody.get(path).location()).startsWith("~/login?next=");
            assertThat(nobody.post(path, Map.of()).location()).startsWith("~/login?next=");
        });
        assertThat(owner.get("/o/" + tenant.slug()).status()).isEqualTo(303);
        String cookie = "countersign=" + Visitor.of(tenant, owner).cookies.get("countersign");
        assertThat(new Api(TestServer.url(), null)
                        .post("/graphql", "{}".getBytes(UTF_8), "Cookie", cookie)
                        .status())
                .isEqualTo(401);
    }

    @Test
    void aFormWithoutItsOwnTokenDoesNothing() {
        blockedChange();
        Visitor reviewer = Visitor.of(tenant, cy);
        String own = reviewer.formToken;

        for (String token : List.of("", Visitor.of(tenant, bo).formToken)) {
            reviewer.formToken = token;
            assertThat(reviewer.post(page(), act("approve")).location()).endsWith("&outdated");
        }
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        reviewer.formToken = own;
        assertThat(reviewer.post(page(), act("approve")).location()).isEqualTo("~" + page());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void whatIsForbiddenLooksLikeWhatIsMissing() {
        blockedChange();
        String run = "/runs/" + Ui.keyOf(open("TRACKED", Map.of()));
        Tenant other = new Tenant();

        for (Visitor stranger : List.of(Visitor.of(other, other.owner()), Visitor.of(tenant, tenant.user("dee")))) {
            assertThat(List.of(
                            page(),
                            run,
                            "/groups/acme",
                            "/policies/acme",
                            EDITOR,
                            "/merge-requests/7",
                            "/nothing",
                            "/previews/" + UUID.randomUUID()))
                    .allSatisfy(path -> assertThat(stranger.get(path).text())
                            .as(path)
                            .contains("There is no such page, or you may not see it."));
            assertThat(stranger.get("/changes?id="
                                    + tenant.read(SHOP, 1, "id").get("id").asString())
                            .status())
                    .isEqualTo(404);
            assertThat(stranger.post(page(), act("approve")).status()).isEqualTo(404);
        }
        assertThat(Visitor.of(tenant, owner.token(Map.of("permissions", List.of("UPLOAD_SCAN_REPORT"))))
                        .get("")
                        .status())
                .isEqualTo(403);
    }

    @Test
    void saysWhatMyApprovalWouldDoAndWhyOneDidNotCount() {
        blockedChange();
        Visitor author = Visitor.of(tenant, bo);
        Visitor reviewer = Visitor.of(tenant, cy);

        assertThat(author.get(page()).text())
                .contains("get 1 approval from cy. (gate)", "Your approval does not count: bo is the author");
        assertThat(reviewer.get(page()).text()).contains("Your approval is all that it needs.", "Who can approve cy");
        assertThat(reviewer.get("").text()).contains("Merge requests 1 A change");
        author.post(page(), act("approve"));
        tenant.decided(SHOP, 1);

        assertThat(reviewer.get(page()).text())
                .contains("Not counted bo is the author", "bo approved c1", "Decided on c1 into main: pending.");
        assertThat(author.get("").text()).contains("Nothing awaits you.");
    }

    @Test
    void aRejectionReplacesAnApprovalAndAStaleFormKeepsItsText() {
        blockedChange();
        Visitor reviewer = Visitor.of(tenant, cy);
        reviewer.post(page(), act("approve"));

        assertThat(reviewer.post(page(), act("reject", "reason", " ")).text()).contains("Give a reason");
        Visitor.Answer stale = reviewer.post(page(), act("reject", "reason", "Escape it", "sha", "c0"));
        assertThat(stale.status()).isEqualTo(422);
        assertThat(stale.text()).contains("is not the head", "Escape it");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        reviewer.post(page(), act("reject", "reason", "Escape it"));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(reviewer.get(page()).text()).contains("cy rejected c1", "Escape it", "Take back your rejection");
    }

    @ParameterizedTest
    @CsvSource({
        "'', approve withdraw, PENDING",
        "'', approve reject, PENDING",
        "'', approve reject withdraw, PENDING",
        "'', reject approve, APPROVED",
        "'disapproval: {requires: {users: [cy]}}', approve reject, REJECTED",
        "'disapproval: {requires: {users: [cy]}}', reject withdraw, PENDING"
    })
    void underAPolicyBotFileTooMyLastWordHolds(String more, String actions, String status) {
        owner.mutate(
                "policyFileUpdate",
                RegoFiles.file(
                        POLICIES,
                        "review.policy.yml",
                        "policy:\n  approval: [review]\n  " + more
                                + "\napproval_rules: [{name: review, requires: {count: 1, users: [cy]}}]"));
        change(Map.of());
        Visitor reviewer = Visitor.of(tenant, cy);

        Stream.of(actions.split(" ", -1))
                .forEach(action -> assertThat(reviewer.post(page(), act(action, "reason", "No"))
                                .status())
                        .isEqualTo(303));

        assertThat(tenant.status(SHOP, 1)).isEqualTo(status);
    }

    @Test
    void noFormActsOnATargetThatItsPageDidNotShow() {
        blockedChange();
        Visitor reviewer = Visitor.of(tenant, cy);

        assertThat(List.of("approve", "reject", "ask"))
                .allSatisfy(action -> assertThat(reviewer.post(
                                        page(),
                                        act(
                                                action,
                                                "targetBranch",
                                                "scratch",
                                                "reason",
                                                "No",
                                                "why",
                                                "Now",
                                                "policy",
                                                "gate",
                                                "until",
                                                inAWeek()))
                                .text())
                        .contains("now targets main"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void neitherAnArchivedProjectLooksReadyNorAnObservedPolicyBlocking() {
        blockedChange();
        Visitor admin = Visitor.of(tenant, owner);
        owner.mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "OBSERVE"));
        tenant.decided(SHOP, 1);

        assertThat(admin.get(page()).text())
                .contains("Ready to merge", "only observed would block it")
                .doesNotContain("Your approval");
        assertThat(admin.get("/groups/acme").text())
                .contains("0 of 1 open merge requests blocked", "only observed 1 A change");
        owner.mutate("projectUpdate", Map.of("fullPath", SHOP, "archived", true));
        assertThat(admin.get(page()).text()).contains("Blocked The project is archived.");
    }

    @Test
    void theEditorHesitatesAtAWarningAndAtAPolicyThatWasChosenButNotOpened() {
        Visitor admin = Visitor.of(tenant, owner);
        String policy = "{name: one, enabled: true, rules: [" + Samples.ANY_CHANGE + "]}";
        RegoFiles.provideOpa();

        assertThat(admin.post(
                                EDITOR,
                                Map.of(
                                        "do",
                                        "save",
                                        "file",
                                        Tenant.POLICY_PATH,
                                        "content",
                                        Samples.file(),
                                        "draft",
                                        policy,
                                        "opened",
                                        "one",
                                        "chosen",
                                        ""))
                        .text())
                .contains("did not open it");
        assertThat(admin.post(
                                EDITOR,
                                Map.of("do", "save", "file", ".countersign/new.rego", "content", "package spacelift"))
                        .text())
                .contains("Nothing is saved yet.", "manifest.yml");
        assertThat(owner.query("{ project(fullPath: \"security/policies\") { policyFiles { count } } }")
                        .findValue("count")
                        .asInt())
                .isEqualTo(1);
    }

    private static String inAWeek() {
        return LocalDate.ofInstant(TestServer.now(), ZoneOffset.UTC)
                .plusWeeks(1)
                .toString();
    }

    @Test
    void aWaiverIsAskedForOnThePageAndGrantedInTheInbox() {
        blockedChange();
        Visitor author = Visitor.of(tenant, bo);
        Visitor granter = Visitor.of(tenant, owner);
        Api projectOwner = tenant.member("dee", SHOP, "owner");

        assertThat(author.post(page(), act("ask", "policy", "gate", "why", "Launch day", "until", "soon"))
                        .text())
                .contains("as a date", "Launch day");
        author.post(page(), act("ask", "policy", "gate", "subject", "head", "why", "Launch day", "until", inAWeek()));

        assertThat(List.of(bo, cy, projectOwner))
                .allMatch(other -> other.query("{ waiversAwaitingMe { count } }")
                                .findValue("count")
                                .asInt()
                        == 0);
        assertThat(granter.get("").text()).contains("Waivers 1", "Launch day");
        granter.post(
                "",
                Map.of(
                        "do",
                        "grant",
                        "id",
                        owner.query("{ waiversAwaitingMe { nodes { id } } }")
                                .findValue("id")
                                .asString()));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(author.get(page()).text())
                .contains("Ready to merge", "satisfied or waived", "root granted a waiver of gate.");
        assertThat(granter.get("").text()).contains("Nothing awaits you.");
    }

    @Test
    void aRunAwaitsItsReviewersUntilOneHasApproved() {
        gate(EVERY_STACK, ONE_TO_CONFIRM);
        String run = unconfirmed();
        String page = "/runs/" + Ui.keyOf(run);
        Visitor reviewer = Visitor.of(tenant, cy);

        assertThat(read(run, "pageUrl").get("pageUrl").asString()).endsWith(tenant.slug() + page);
        assertThat(reviewer.get("").text()).contains("Run 1 on live");
        assertThat(ana.query("{ runsAwaitingMe { count } }").findValue("count").asInt())
                .isZero();
        assertThat(reviewer.get(page).text()).contains("Waiting for reviews");
        assertThat(Visitor.of(tenant, tenant.member("dee", "acme", "reporter"))
                        .get(page)
                        .html())
                .doesNotContain("APPROVE");
        reviewer.post(page, Map.of("do", "APPROVE", "note", "Looks safe"));

        assertThat(reviewer.get(page).text())
                .contains("Approved Its pipeline can go ahead.", "cy approved it as unconfirmed.", "Looks safe");
        assertThat(reviewer.get("").text()).contains("Nothing awaits you.");
    }

    @Test
    void usersTextStaysTextOnEveryPage() {
        String quoted = "'" + MARKUP + "'";
        policies(
                Samples.policy(
                        quoted,
                        Samples.NEW_CRITICAL,
                        "user_approvers: [cy]",
                        "description: '</textarea>" + MARKUP + "'"),
                Samples.policy(
                        "licences",
                        "{type: license_finding, branch_type: protected, match_on_inclusion_license: true, license_types: [GPL-3.0-only], license_states: [newly_detected]}",
                        "user_approvers: [cy]"));
        change(Map.of("title", MARKUP));
        owner.uploadOk(SHOP, "c1", Samples.sast(MARKUP));
        owner.uploadOk(SHOP, "c1", Samples.sbom("left-pad@1 GPL-3.0-only"));
        tenant.decided(SHOP, 1);
        String run = open("TASK", Map.of("command", MARKUP));
        Visitor reviewer = Visitor.of(tenant, cy);
        Visitor admin = Visitor.of(tenant, owner);

        assertThat(List.of(
                        reviewer.get(""),
                        reviewer.get(page()),
                        admin.get("/runs/" + Ui.keyOf(run)),
                        admin.get("/groups/acme"),
                        admin.get("/groups/" + SHOP),
                        admin.get("/policies/" + SHOP),
                        admin.get(EDITOR)))
                .allSatisfy(answer -> {
                    assertThat(answer.text()).contains(MARKUP);
                    assertThat(answer.html()).doesNotContain("<script>", " style=");
                    assertThat(answer.response()
                                    .headers()
                                    .firstValue("Content-Security-Policy")
                                    .orElseThrow())
                            .startsWith("default-src 'none'")
                            .doesNotContain("unsafe");
                });
        assertThat(reviewer.get(page()).text()).contains("Findings", "src/app.py:7", "Licences", "of left-pad");
        assertThat(admin.get("/groups/acme").text())
                .contains("1 of 1 open merge requests blocked", "By severity Critical 1 No severity 1");
    }

    @Test
    void longListsGoOnOnAnotherPage() {
        policies(IntStream.range(0, 12)
                .mapToObj(index -> Samples.policy("gate" + index, Samples.ANY_CHANGE, "user_approvers: [cy]"))
                .toArray(String[]::new));
        change(Map.of());
        tenant.decided(SHOP, 1);
        Visitor reviewer = Visitor.of(tenant, cy);

        Visitor.Answer first = reviewer.get(page());
        String more = Pattern.compile("(\\?blocking=\\w+)#blocking")
                .matcher(first.html())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);

        assertThat(first.text()).contains("More of 12", "More policies block it");
        assertThat(reviewer.get(page() + more).html().split("<article", -1)).hasSize(3);
        assertThat(reviewer.get(page() + "?blocking=junk").status()).isEqualTo(400);
    }

    @Test
    void theEditorDoesNotSaveOverSomeoneElsesChange() {
        Visitor admin = Visitor.of(tenant, owner);
        String mine = Samples.file(Samples.policy("mine", Samples.ANY_CHANGE, APPSEC));
        Map<String, String> save = Map.of(
                "do",
                "save",
                "file",
                Tenant.POLICY_PATH,
                "content",
                mine.replace("\n", "\r\n"),
                "checksum",
                Hashes.sha256(Samples.file()));
        policies(Samples.policy("theirs", Samples.ANY_CHANGE, APPSEC));

        assertThat(admin.post(EDITOR, save).text()).contains("has changed since you read it", "name: mine");
        policies();
        assertThat(admin.post(EDITOR, save).text()).contains("The file is saved");

        assertThat(owner.query("{ project(fullPath: \"security/policies\") { policyFile { content } } }")
                        .findValue("content")
                        .asString())
                .isEqualTo(mine);
    }

    @Test
    void homeListsTheTopmostGroupsThatIMayRead() {
        assertThat(Visitor.of(tenant, ana).get("").text()).contains("acme/appsec");
        assertThat(Api.each(
                        bo.query("{ groups(topmost: true) { nodes { fullPath } } }")
                                .findValue("nodes"),
                        "/fullPath"))
                .containsExactly("acme");
        assertThat(Visitor.of(tenant, tenant.member("dee", SHOP, "reporter"))
                        .get("")
                        .text())
                .contains("Your projects", SHOP);
    }
}
