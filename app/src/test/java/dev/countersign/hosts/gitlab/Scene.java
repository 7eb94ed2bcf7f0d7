package dev.countersign.hosts.gitlab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Transport;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** A new fake GitLab with the project acme/app, and the adapter connected to it. */
final class Scene implements AfterEachCallback {
    private static final OutboundHttp HTTP = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    final FakeGitLab gitlab = new FakeGitLab();
    final FakeSite site = gitlab.site;
    final GitLabAdapter adapter = new GitLabAdapter(
            new Transport(HTTP), ((InstantSource) () -> site.get(site::now)).withZone(ZoneOffset.UTC));
    final FakeServer server = gitlab.server();
    final Account bot = gitlab.user("countersign");
    final Account owner = gitlab.user("owner");
    final Account writer = gitlab.user("writer");
    final Account reviewer = gitlab.user("reviewer");
    final GitHost host = as(bot, "api");
    final FakeRepo repo;
    final FakeProject project;
    final HostRepository repository;

    Scene() {
        gitlab.namespace("acme", owner);
        repo = (FakeRepo) gitlab.repository("acme", "app", writer, reviewer);
        project = repo.project();
        repository = new HostRepository(repo.id(), gitlab.groupId("acme"), "acme", "app", "main", false);
    }

    GitHost as(Account who, String scope) {
        return adapter.connect(new HostEndpoint(
                server.url(), site.token(who, scope), null, who.id(), HostBudget.UNLIMITED, StatusContext.DEFAULT));
    }

    String push(String path, String text) {
        return repo.push(writer, "work", Map.of(path, text)).orElseThrow();
    }

    /** From the branch "work", with a new commit on it. */
    long open() {
        push("a", "x\n");
        return repo.open(writer, "work", "main");
    }

    HostMergeRequest read(long number) {
        return host.mergeRequest(repository, number).orElseThrow();
    }

    void post(HostMergeRequest on, HostStatus.State state, String description) {
        host.postStatus(
                repository,
                on.headSha(),
                on.pipeline(),
                new HostStatus(host.statusContext("main"), state, description));
    }

    /** The method of each call that the work makes. */
    List<String> callsOf(Runnable work) {
        server.forget();
        work.run();
        return server.exchanges().stream().map(FakeServer.Exchange::method).toList();
    }

    static void assertFails(HostException.Reason reason, String words, Runnable work) {
        assertThatThrownBy(work::run)
                .hasMessageContaining(words)
                .isInstanceOfSatisfying(
                        HostException.class, e -> assertThat(e.reason()).isEqualTo(reason));
    }

    @Override
    public void afterEach(ExtensionContext context) {
        gitlab.close();
        server.assertSound();
    }
}
