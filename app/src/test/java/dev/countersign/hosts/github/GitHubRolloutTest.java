package dev.countersign.hosts.github;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.testing.fake.FakeServer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

/** What is particular to GitHub in connecting, breaking glass and leaving. */
class GitHubRolloutTest {
    private static final String THEIR_CHECK = HostProtection.CHECK + "policy-bot: main";

    @RegisterExtension
    final Rig rig = new Rig();

    private final GitHost host = rig.host();
    private final HostRepository repository = rig.repository;
    private final Rules rules = rig.state.rules;

    @Test
    void namesEachPermissionAndEventThatIsLackingWithoutAWrite() {
        rig.world.permissions.put("administration", "read");
        rig.world.hook.events.remove("push");
        rig.fake.suspend("acme", true);
        List<String> missing = new ArrayList<>();

        assertThat(rig.calls(() -> missing.addAll(host.missingRights("acme"))))
                .extracting(FakeServer.Exchange::method)
                .containsOnly("GET");
        assertThat(missing)
                .zipSatisfy(
                        List.of("suspended", "Administration (write)", "the event push"),
                        (sentence, words) -> assertThat(sentence).contains(words));
    }

    @Test
    void aBreakGlassAccountMergesButCannotPushAndOutlastsARepair() {
        var account = new HostAccount(rig.reviewer.id(), "reviewer", "reviewer");
        host.protect(repository, "main");
        host.setBypass(repository, "main", List.of(account));
        host.requireStatus(repository, "main");
        rules.rulesets
                .get(0)
                .withArrayProperty("bypass_actors")
                .add(ProtectionsTest.json(
                        "{'actor_type': 'User', 'actor_id': %s, 'bypass_mode': 'always'}".formatted(rig.writer.id())));
        assertThat(main().gated()).isFalse();
        assertThat(main().bypassers()).hasSize(2).doesNotContain(rig.writer.id());

        host.requireStatus(repository, "main");

        assertThat(main())
                .extracting("gated", "pushes", "bypassers")
                .containsExactly(true, HostProtection.Pushes.NOBODY, Set.of(host.bypassKey(account)));
        long number = rig.open("work");
        assertThat(rig.repo.push(rig.reviewer, "main", Map.of("a", "x"))).isEmpty();
        assertThat(rig.repo.merge(number, rig.writer)).isFalse();
        assertThat(rig.repo.merge(number, rig.reviewer)).isTrue();

        host.setBypass(repository, "main", List.of());
        assertThat(rig.repo.merge(rig.open("more"), rig.reviewer)).isFalse();
    }

    @Test
    void aRulesetsOnlyCheckGoesAndComesBackAsItWas() {
        ObjectNode theirs = ProtectionsTest.ruleset("theirs", "Repository", "~DEFAULT_BRANCH", """
                {'type': 'deletion'}, {'type': 'tag_name_pattern', 'parameters': {'operator': 'contains', 'pattern': 'v'}},
                {'type': 'required_status_checks', 'parameters': {'strict_required_status_checks_policy': true,
                 'required_status_checks': [{'context': 'policy-bot: main', 'integration_id': 7}]}}""");
        theirs.withArrayProperty("bypass_actors")
                .add(ProtectionsTest.json("{'actor_type': 'DeployKey', 'bypass_mode': 'always'}"))
                .add(ProtectionsTest.json("{'actor_type': 'Team', 'actor_id': 5, 'bypass_mode': 'pull_request'}"));
        rules.rulesets.add(theirs);
        ObjectNode before = theirs.deepCopy();

        takeOutAndPutBack("ruleset theirs");

        assertThat(theirs).isEqualTo(before);
    }

    @Test
    void classicProtectionsOnlyCheckGoesAndComesBackAsItWas() {
        ObjectNode before = ProtectionsTest.json("""
                {'required_linear_history': true, 'required_signatures': true,
                 'required_status_checks': {'strict': true, 'checks': [{'context': 'policy-bot: main', 'app_id': -1}]},
                 'required_pull_request_reviews': {'required_approving_review_count': 2,
                   'dismiss_stale_reviews': true, 'require_code_owner_reviews': false,
                   'dismissal_restrictions': {'users': ['owner'], 'teams': ['core'], 'apps': []}},
                 'restrictions': {'users': [], 'teams': [], 'apps': []}}""");
        rules.classic.put("main", before.deepCopy());

        takeOutAndPutBack("classic protection of main");

        assertThat(rules.classic.get("main").retain(before.propertyNames())).isEqualTo(before);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void undoesTheFallbackOnClassicProtection(boolean protectedBefore) {
        IntStream.range(0, 75)
                .forEach(i -> rules.rulesets.add(ProtectionsTest.ruleset("r" + i, "Repository", "~ALL", "")
                        .put("enforcement", "disabled")
                        .put("target", "tag")));
        if (protectedBefore) {
            rules.classic.put("main", ProtectionsTest.json("""
                    {'allow_deletions': true, 'required_pull_request_reviews': {'required_approving_review_count': 1,
                     'bypass_pull_request_allowances': {'users': ['writer'], 'teams': [], 'apps': ['bot']}}}"""));
        }
        var before = host.gateSettings(repository, "main");
        host.restrictPushes(repository, "main", Set.of());
        host.requireStatus(repository, "main");
        assertThat(main()).extracting("gated", "bypassers").containsExactly(true, null);

        host.gateSettings(repository, "main")
                .keySet()
                .forEach(part -> host.setGateSettings(repository, part, before.get(part)));

        assertThat(host.gateSettings(repository, "main")).isEqualTo(before);
        assertThat(rules.classic).hasSize(protectedBefore ? 1 : 0);
    }

    private void takeOutAndPutBack(String part) {
        Map<String, String> settings =
                new HashMap<>(host.gateSettings(repository, "main").get(part));
        String value = settings.remove(THEIR_CHECK);
        host.setGateSettings(repository, part, settings);
        assertThat(host.gateSettings(repository, "main")).containsEntry(part, settings);

        settings.put(THEIR_CHECK, value);
        host.setGateSettings(repository, part, settings);
    }

    private HostProtection main() {
        return host.protections(repository).get(0);
    }
}
