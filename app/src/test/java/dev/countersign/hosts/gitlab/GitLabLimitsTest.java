package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The endpoints that have rate limits of their own. */
class GitLabLimitsTest {
    /** Stops an account's calls for good, once the host has refused one. */
    private static final class Pauses implements HostBudget {
        final Map<String, Duration> byAccount = new HashMap<>();

        @Override
        public void admit(String account, List<HostBudget.Limit> limits) {
            if (byAccount.containsKey(account)) {
                throw new HostException(Reason.RATE_LIMITED, "Paused", null);
            }
        }

        @Override
        public void exhausted(String account, Duration wait) {
            byAccount.put(account, wait);
        }

        @Override
        public void runningLow(String account, Duration untilReset) {}
    }

    @RegisterExtension
    final Scene scene = new Scene();

    private final long number = scene.open();
    private final Pauses pauses = new Pauses();
    private final HostEndpoint endpoint = new HostEndpoint(
            scene.server.url(),
            scene.site.token(scene.bot, "api"),
            null,
            scene.bot.id(),
            pauses,
            StatusContext.DEFAULT);

    @Test
    void looksAnAddressUpOnceAnHourForEachCredential() {
        scene.site.publicEmails.add(scene.reviewer);
        committedBy(List.of("reviewer@example.com", "nobody@example.com"));
        read();
        assertThat(read().commits())
                .anyMatch(commit ->
                        commit.committer() != null && commit.committer().id().equals(scene.reviewer.id()));
        assertThat(lookUps()).isEqualTo(3);

        scene.read(number);
        assertThat(lookUps()).isEqualTo(6);
        scene.site.skip(Duration.ofMinutes(61));
        read();
        assertThat(lookUps()).isEqualTo(9);
    }

    @ParameterizedTest
    @CsvSource({"20, true", "21, false"})
    void tooManyCommittersAreNotLookedUp(int count, boolean known) {
        committedBy(IntStream.range(0, count).mapToObj(i -> i + "@example.com").toList());
        assertThat(read().unknown()).isEqualTo(known ? List.of() : List.of(Snapshot.Fact.COMMITS));
        assertThat(lookUps()).isEqualTo(known ? count : 0);
    }

    @Test
    void spentLimitsOnUsersAndMembersStopNoStatus() {
        committedBy(List.of("nobody@example.com"));
        scene.gitlab.limitUserCalls(0);
        scene.gitlab.limitMemberCalls(0);

        assertFails(Reason.RATE_LIMITED, "429", () -> host().access(scene.repository));
        assertFails(Reason.RATE_LIMITED, "Paused", () -> host().people("acme"));
        HostMergeRequest request = read();
        assertThat(request.unknown()).containsExactly(Snapshot.Fact.COMMITS);
        assertThat(pauses.byAccount)
                .isEqualTo(Map.of("users", Duration.ofMinutes(10), "members", Duration.ofMinutes(1)));

        host().postStatus(
                        scene.repository,
                        request.headSha(),
                        request.pipeline(),
                        new HostStatus("countersign: *", HostStatus.State.FAILURE, ""));
        assertThat(scene.repo.status(number).orElseThrow().state()).isEqualTo(HostStatus.State.FAILURE);
    }

    @Test
    void aPushersLoginIsRememberedButNoGrantIsTakenAwayByMemory() {
        Map<String, Object> rule = new FakeRule(1, "main", 0, 30, false, false).json();
        rule.put(
                "push_access_levels",
                List.of(object("id", 1, "access_level", 40, "user_id", Long.valueOf(scene.writer.id()))));
        scene.server.interfere(request -> request.path().endsWith("/protected_branches") ? ok(List.of(rule)) : null);
        List<HostProtection> before = host().protections(scene.repository);
        assertThat(host().protections(scene.repository))
                .isEqualTo(before)
                .asString()
                .contains("writer");
        assertThat(lookUps()).isEqualTo(1);

        scene.gitlab.limitUserCalls(0);
        assertFails(Reason.RATE_LIMITED, "429", () -> host().restrictPushes(scene.repository, "main", Set.of()));
        scene.site.skip(Duration.ofMinutes(61));
        assertThat(host().protections(scene.repository)).isEqualTo(before);
        assertThat(scene.host.protections(scene.repository)).asString().contains("#" + scene.writer.id());
    }

    /** A new one each time, as the server makes them. */
    private GitHost host() {
        return scene.adapter.connect(endpoint);
    }

    private HostMergeRequest read() {
        return host().mergeRequest(scene.repository, number).orElseThrow();
    }

    private long lookUps() {
        return scene.server.exchanges().stream()
                .filter(call -> call.path().startsWith("/api/v4/users"))
                .count();
    }

    /** Adds a commit by the writer for each, with that for its committer. */
    private void committedBy(List<String> addresses) {
        List<Map<String, Object>> log = new ArrayList<>();
        log.add(FakeRepositoryRoutes.json(scene.project.git.read(scene.repo.head(number))));
        for (String address : addresses) {
            log.add(0, FakeRepositoryRoutes.json(scene.project.git.read(scene.push("a", address))));
            log.get(0).put("committer_email", address);
        }
        scene.server.interfere(request -> request.path().endsWith("/repository/commits") ? ok(log) : null);
    }
}
