package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.gitea.Relay;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Counts the calls to a real Gitea, on their way through a relay. */
class GiteaCallsTest extends GiteaOrganization {
    private final List<String> calls = new CopyOnWriteArrayList<>();
    private StubServer counter;

    @BeforeEach
    void startCounting() throws IOException {
        Relay relay = new Relay(gitea.url());
        counter = new StubServer(exchange -> {
            calls.add(
                    exchange.getRequestMethod() + " " + exchange.getRequestURI().getPath());
            relay.pass(exchange, exchange.getRequestBody().readAllBytes(), answer -> answer);
        });
    }

    @AfterEach
    void stopCounting() {
        counter.close();
    }

    @Override
    protected URI address() {
        return counter.url();
    }

    @Test
    void aReviewCostsTwoReadsAndAnUnchangedVerdictNoWrite() {
        HostWork work = new HostWork(tenant);
        govern(policy("gate", Samples.ANY_CHANGE));
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "1 approval");
        // Gitea delivers in order of its queue, so once this has arrived the pull request's own events have too.
        reviewAndRest(work, pull, cy, 1);

        calls.clear();
        pull.comment(cy, "Looks fine");
        reviewAndRest(work, pull, ana, 2);
        assertThat(calls).hasSize(2).allMatch(call -> call.startsWith("GET "));

        calls.clear();
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        work.awaitRest();
        assertThat(calls)
                .extracting(call -> call.substring(0, call.indexOf(' ')))
                .containsExactly("GET", "GET", "POST", "PATCH");
    }

    private void reviewAndRest(HostWork work, Pull pull, Gitea.User who, int reviews) {
        pull.review(who, "COMMENT");
        soon().until(() -> tenant.owner()
                        .query(
                                "{ hostConnections { nodes { deliveries(event: \"pull_request_review_comment\") { count } } } }")
                        .findValue("count")
                        .asInt()
                == reviews);
        work.awaitRest();
    }
}
