package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Rig.assertFails;
import static dev.countersign.testing.fake.FakeServer.JSON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostProtection.Pushes;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.github.FakeGitHub.Weakening;
import dev.countersign.testing.fake.FakeServer.Response;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Rulesets and classic protection. */
class ProtectionsTest {
    private static final HostProtection GATED =
            new HostProtection("main", false, true, "main", Pushes.NOBODY, Set.of(), Set.of());
    private static final HostProtection GATED_CLASSICALLY =
            new HostProtection("main", false, true, "main", Pushes.NOBODY, Set.of());
    private static final String REVIEWED = """
            {'type': 'pull_request', 'parameters': {'required_approving_review_count': 1, 'dismiss_stale_reviews_on_push': true,
             'require_code_owner_review': false, 'require_last_push_approval': false, 'required_review_thread_resolution': false}}""";

    @RegisterExtension
    final Rig rig = new Rig();

    private final GitHost host = rig.host();
    private final HostRepository repository = rig.repository;
    private final Rules rules = rig.state.rules;

    @Test
    void onlyTheAppCanPassTheGate() {
        gate("main");
        long number = rig.open("work");

        rig.fake.postStatus(rig.repo, rig.writer, rig.repo.head(number), "countersign: main", HostStatus.State.SUCCESS);
        assertThat(rig.repo.merge(number, rig.writer)).isFalse();

        rig.fake.weaken(rig.repo, "main", Weakening.UNPIN_CHECK);
        assertThat(rig.repo.merge(number, rig.writer)).isTrue();
    }

    @ParameterizedTest
    @EnumSource
    void whateverWeakensOurRulesetShowsAndIsRepaired(Weakening how) {
        gate("main");
        rig.fake.weaken(rig.repo, "main", how);

        assertThat(host.branches(repository)).extracting(HostBranch::rule).containsExactly("main");
        assertThat(main().gated()).isFalse();
        assertThat(main().pushes() == Pushes.NOBODY)
                .isEqualTo(how == Weakening.UNPIN_CHECK || how == Weakening.PIN_TO_ANOTHER_APP);

        host.narrowPushes(repository, "main", true, true);
        host.requireStatus(repository, "main");

        assertThat(host.protections(repository)).containsExactly(GATED);
        assertThat(rig.repo.merge(rig.open("work"), rig.owner)).isFalse();
        assertThat(rig.repo.push(rig.owner, "main", Map.of("a", "x"))).isEmpty();
    }

    @Test
    void rulesetsThatAreNotFoundAreNotTakenForNone() {
        rig.fake
                .server()
                .interfere(request -> request.path().endsWith("/rulesets")
                        ? Response.json(404, Map.of("message", "Not Found"))
                        : null);
        assertFails(Reason.REFUSED, "/rulesets", () -> host.protections(repository));
    }

    @Test
    void aNewTokenPaysForEveryPolledAddressOnce() {
        Runnable poll = () -> rig.host().branches(repository);
        poll.run();
        rig.world.ahead = Duration.ofMinutes(58);
        assertThat(rig.calls(poll)).noneMatch(call -> call.status() == 304);
        assertThat(rig.calls(poll)).isNotEmpty().allMatch(call -> call.status() == 304);
    }

    @Test
    void aPassForOneBranchNeverOpensItsLookAlike() {
        String longName = "x".repeat(230);
        List<String> names =
                List.of("main", "Main", "MAIN", "maın", "mаin", "main😀", "main😁", longName + "a", longName + "b");
        assertThat(names.stream().map(name -> host.statusContext(name).toUpperCase(Locale.ROOT)))
                .doesNotHaveDuplicates();
        assertThat(host.statusContext("release/1.0")).isEqualTo("countersign: release/1.0");

        List<String> odd = List.of("Main", "main😀", longName + "a");
        odd.forEach(name -> rig.push(name, Map.of("a", "x")));
        odd.forEach(this::gate);
        gate("main");
        long number = rig.open("work");
        for (String name : odd) {
            pass(number, name);
            assertThat(host.protections(repository))
                    .contains(new HostProtection(name, false, true, name, Pushes.NOBODY, Set.of(), Set.of()));
        }
        assertThat(rig.repo.merge(number, rig.writer)).isFalse();
    }

    @Test
    void bothListsAgreeOnARulesetThatNoLongerShowsItsBranch() {
        String name = "x".repeat(230);
        rig.push(name, Map.of("a", "x"));
        gate(name);
        rig.fake.weaken(rig.repo, name, Weakening.AIM_ELSEWHERE);

        assertThat(host.branches(repository)).extracting(HostBranch::rule).containsOnlyNulls();
        assertThat(host.protections(repository)).isEmpty();
        gate(name);
        assertThat(rules.rulesets).hasSize(1);
        assertThat(host.protections(repository))
                .extracting(HostProtection::gated)
                .containsExactly(true);
    }

    @Test
    void othersRulesetsCountOnlyIfTheyGovernLandingAndAreLeftAlone() {
        rig.push("work", Map.of("a", "x"));
        rig.state.org.rulesets.add(ruleset("signed", "Organization", "~ALL", "{'type': 'required_signatures'}"));
        assertThat(host.protections(repository)).isEmpty();
        assertThat(host.branches(repository)).extracting(HostBranch::rule).containsOnlyNulls();

        rig.state.org.rulesets.add(ruleset("reviewed", "Organization", "~DEFAULT_BRANCH", REVIEWED));
        String before = rig.state.org.rulesets.toString();
        host.protect(repository, "main");
        assertThat(host.protections(repository))
                .containsExactly(new HostProtection("main", true, false, null, Pushes.SOME, Set.of()));
        assertThat(host.branches(repository)).extracting(HostBranch::rule).containsExactly("main", null);

        host.requireStatus(repository, "main");
        assertThat(main().gated()).isTrue();
        host.releaseStatus(repository, "main");
        assertThat(rules.rulesets).isEmpty();
        assertThat(rig.state.org.rulesets).hasToString(before);
    }

    @Test
    void keepsWhatAnAdministratorAddedToOurRuleset() {
        gate("main");
        ObjectNode ours = rules.rulesets.get(0);
        ours.withArrayProperty("rules").addObject().put("type", "required_linear_history");
        ((ArrayNode) ours.findValue("required_status_checks")).addObject().put("context", "ci");

        host.requireStatus(repository, "main");
        host.releaseStatus(repository, "main");

        assertThat(main()).isEqualTo(new HostProtection("main", false, false, null, Pushes.NOBODY, Set.of(), Set.of()));
        assertThat(ours.findValuesAsString("context")).containsExactly("ci");
        assertThat(ours.findValuesAsString("type")).contains("required_linear_history");
    }

    @Test
    void ourRulesetOutlivesItsBranchAndLetsUsPutItBack() {
        String sha = rig.push("release", Map.of("a", "x"));
        gate("release");
        rig.state.branches.remove("release");
        assertThat(host.protections(repository))
                .extracting(HostProtection::name)
                .containsExactly("release");

        host.createBranch(repository, "release", sha);

        assertThat(host.branch(repository, "release")).contains(new HostBranch("release", sha, "release"));
        assertThat(host.setDefaultBranch(repository, "release").defaultBranch()).isEqualTo("release");
    }

    @Test
    void fallsBackOnClassicProtectionAndKeepsAllThatIsThere() {
        fillWithRulesets();
        ObjectNode before = json("""
                {'enforce_admins': false, 'required_linear_history': true, 'required_signatures': true, 'allow_deletions': true,
                 'required_status_checks': {'strict': true, 'checks': [{'context': 'ci', 'app_id': -1}, {'context': 'lint', 'app_id': 7}]},
                 'required_pull_request_reviews': {'required_approving_review_count': 2, 'dismiss_stale_reviews': true,
                   'require_code_owner_reviews': false, 'dismissal_restrictions': {'users': ['owner'], 'teams': [], 'apps': []}},
                 'restrictions': {'users': ['writer'], 'teams': ['core'], 'apps': ['bot']}}""");
        rules.classic.put("main", before.deepCopy());
        assertThat(main().pushes()).isEqualTo(Pushes.SOME);

        host.requireStatus(repository, "main");
        assertThat(main()).isEqualTo(GATED_CLASSICALLY);
        host.releaseStatus(repository, "main");

        assertThat(rules.classic.get("main").retain(before.propertyNames()))
                .isEqualTo(before.put("enforce_admins", true).put("allow_deletions", false));
    }

    @Test
    void gatesWithClassicProtectionWhereThereIsNoRoomForARuleset() {
        fillWithRulesets();
        gate("main");
        long number = rig.open("work");

        assertThat(main()).isEqualTo(GATED_CLASSICALLY);
        assertThat(rig.repo.push(rig.owner, "main", Map.of("a", "x"))).isEmpty();
        assertThat(rig.repo.merge(number, rig.owner)).isFalse();
        pass(number, "main");
        assertThat(rig.repo.merge(number, rig.writer)).isTrue();

        host.renameBranch(repository, "main", "trunk");
        assertThat(host.branch(repository, "main")).isEmpty();
        assertThat(host.protections(repository))
                .extracting("name", "gated", "statusFor")
                .containsExactly(tuple("trunk", false, "main"));

        rules.rulesets.clear();
        host.requireStatus(repository, "trunk");
        assertThat(host.protections(repository))
                .extracting("name", "gated", "statusFor")
                .containsExactly(tuple("trunk", true, "trunk"));
    }

    @ParameterizedTest
    @ValueSource(longs = {-1, 7})
    void takesOverTheCheckThatAnotherAppPosted(long formerApp) {
        GitHost successor = rig.host(new StatusContext("policy-bot"));
        rules.classic.put("main", json("""
                {'required_status_checks': {'strict': false, 'checks': [{'context': 'policy-bot: main', 'app_id': %d}]}}""".formatted(formerApp)));
        ObjectNode theirs = ruleset("theirs", "Repository", "~DEFAULT_BRANCH", """
                {'type': 'required_status_checks', 'parameters': {'strict_required_status_checks_policy': false,
                 'required_status_checks': [{'context': 'policy-bot: main'%s}, {'context': 'ci'}]}}""".formatted(
                        formerApp < 0 ? "" : ", 'integration_id': " + formerApp));
        rules.rulesets.add(theirs);
        assertThat(successor.protections(repository))
                .extracting(HostProtection::gated)
                .containsExactly(false);

        successor.requireStatus(repository, "main");

        String us = Long.toString(rig.world.appId);
        assertThat(rules.classic.get("main").findValuesAsString("app_id")).containsExactly(us);
        assertThat(theirs.findValuesAsString("integration_id")).containsExactly(us);
        assertThat(successor.protections(repository))
                .extracting(HostProtection::gated)
                .containsExactly(true);
        long number = rig.open("work");
        List.of("ci", "policy-bot: main")
                .forEach(context -> rig.fake.postStatus(
                        rig.repo, rig.writer, rig.repo.head(number), context, HostStatus.State.SUCCESS));
        assertThat(rig.repo.merge(number, rig.writer)).isFalse();
        successor.postStatus(
                repository,
                rig.repo.head(number),
                null,
                new HostStatus("policy-bot: main", HostStatus.State.SUCCESS, ""));
        assertThat(rig.repo.merge(number, rig.writer)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aPrefixThatChangesOnlyInCaseKeepsTheGate(boolean classic) {
        if (classic) {
            fillWithRulesets();
        }
        gate("main");
        GitHost renamed = rig.host(new StatusContext("Countersign"));

        renamed.requireStatus(repository, "main");
        host.releaseStatus(repository, "main");

        assertThat(renamed.protections(repository)).containsExactly(classic ? GATED_CLASSICALLY : GATED);
    }

    @Test
    void saysWhenThePlanOrAPermissionIsLacking() {
        rig.state.org.paid = false;
        assertThat(host.protections(repository)).isEmpty();
        assertFails(Reason.REFUSED, "neither rulesets nor branch protection", () -> host.protect(repository, "main"));

        rig.state.org.paid = true;
        gate("main");
        rig.world.permissions.remove("administration");
        assertThat(main().gated()).isFalse();
        assertFails(Reason.REFUSED, "Administration (write)", () -> host.requireStatus(repository, "main"));
    }

    @Test
    void aQuietPollIsFewReadsAndAllFree() {
        IntStream.range(0, 20).forEach(i -> rig.push("work" + i, Map.of("a", "x")));
        gate("main");
        Runnable poll = () -> {
            host.branches(repository);
            host.protections(repository);
            host.mergeGroups(repository);
        };
        poll.run();

        assertThat(rig.calls(poll)).hasSize(6).allMatch(call -> call.status() == 304);
    }

    private void fillWithRulesets() {
        IntStream.range(0, 75)
                .forEach(i -> rules.rulesets.add(
                        ruleset("r" + i, "Repository", "~ALL", "").put("enforcement", "disabled")));
    }

    private void gate(String branch) {
        host.protect(repository, branch);
        host.requireStatus(repository, branch);
    }

    private void pass(long number, String branch) {
        host.postStatus(
                repository,
                rig.repo.head(number),
                null,
                new HostStatus(host.statusContext(branch), HostStatus.State.SUCCESS, "🎉"));
    }

    private HostProtection main() {
        return host.protections(repository).stream()
                .filter(rule -> rule.name().equals("main"))
                .findFirst()
                .orElseThrow();
    }

    static ObjectNode ruleset(String name, String source, String pattern, String rule) {
        return RuleRoutes.stored(
                json("{'name': '%s', 'conditions': {'ref_name': {'include': ['%s'], 'exclude': []}}, 'rules': [%s]}"
                        .formatted(name, pattern, rule)),
                source);
    }

    static ObjectNode json(String text) {
        return (ObjectNode) JSON.readTree(text.replace('\'', '"'));
    }
}
