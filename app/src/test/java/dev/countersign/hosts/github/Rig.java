package dev.countersign.hosts.github;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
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
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** The adapter before a fake of its own, which has one organization and one repository. A test fails if the fake finds fault. */
final class Rig implements AfterEachCallback {
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));
    final FakeGitHub fake = new FakeGitHub();
    final World world = fake.world;
    final GitHubAdapter adapter =
            new GitHubAdapter(new Transport(http), ((InstantSource) world::now).withZone(ZoneOffset.UTC));
    final Account owner = fake.user("owner");
    final Account writer = fake.user("writer");
    final Account reviewer = fake.user("reviewer");
    final People repo;
    final Repository state;
    final HostRepository repository;

    Rig() {
        fake.namespace("acme", owner);
        repo = (People) fake.repository("acme", "shop", writer, reviewer);
        state = repo.repository();
        repository = new HostRepository(repo.id(), Long.toString(state.org.id), "acme", "shop", "main", false);
    }

    static void assertFails(Reason reason, String words, ThrowingCallable call) {
        assertThatThrownBy(call)
                .hasMessageContaining(words)
                .isInstanceOfSatisfying(
                        HostException.class, e -> assertThat(e.reason()).isEqualTo(reason));
    }

    /** A new one each time, as the server makes them. */
    GitHost host() {
        return as(Long.toString(world.appId), world.credentials.pem());
    }

    GitHost host(StatusContext context) {
        return adapter.connect(new HostEndpoint(
                fake.server().url(),
                world.credentials.pem(),
                Long.toString(world.appId),
                world.bot.id(),
                HostBudget.UNLIMITED,
                context));
    }

    GitHost as(String appId, String key) {
        return adapter.connect(HostEndpoint.of(fake.server().url(), key, appId));
    }

    String push(String branch, Map<String, String> files) {
        return repo.push(writer, branch, files).orElseThrow();
    }

    /** From a new branch into main. */
    long open(String branch) {
        push(branch, Map.of(branch, "x"));
        return repo.open(writer, branch, "main");
    }

    HostMergeRequest read(long number) {
        return host().mergeRequest(repository, number).orElseThrow();
    }

    List<FakeServer.Exchange> calls(Runnable work) {
        fake.server().forget();
        work.run();
        return fake.server().exchanges();
    }

    @Override
    public void afterEach(ExtensionContext context) {
        fake.close();
        http.close();
        fake.server().assertSound();
    }
}
