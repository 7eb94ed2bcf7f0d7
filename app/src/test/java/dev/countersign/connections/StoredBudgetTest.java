package dev.countersign.connections;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostException;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.limits.RateLimiter;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each budget is made anew, as it is for each piece of work and on each replica. */
class StoredBudgetTest {
    private static final List<HostBudget.Limit> TWO_AN_HOUR =
            List.of(new HostBudget.Limit("writes", 2, Duration.ofHours(1)));

    private final Tenant tenant = new Tenant();
    private HostConnection connection;

    @BeforeEach
    void connect() throws IOException {
        try (StubServer host = StubHost.start()) {
            String id = tenant.owner()
                    .mutate("hostConnectionCreate", StubHost.connection(host, "token"), "hostConnection { id }")
                    .findValue("id")
                    .asString();
            connection = tenant.inDatabase(tx -> HostConnections.get(tx, Ids.parse(HostConnection.TYPE, id)));
        }
    }

    @Test
    void aLimitThatWeCountHoldsForOneAccountAndOnlyForTheCallsUnderIt() {
        forEvents().admit("one", TWO_AN_HOUR);
        forEvents().admit("one", TWO_AN_HOUR);

        assertThat(waitAskedBy(() -> forEvents().admit("one", TWO_AN_HOUR)))
                .isBetween(Duration.ofMinutes(25), Duration.ofMinutes(30));
        assertThatNoException().isThrownBy(() -> {
            forEvents().admit("one", List.of());
            forEvents().admit("two", TWO_AN_HOUR);
        });
    }

    @Test
    void aPauseHoldsForOneAccountAndIsNeverShortened() {
        forEvents().exhausted("one", Duration.ofMinutes(30));
        forEvents().exhausted("one", Duration.ofSeconds(1));

        assertThat(waitAskedBy(() -> forEvents().admit("one", List.of())))
                .isBetween(Duration.ofMinutes(25), Duration.ofMinutes(31));
        assertThatNoException().isThrownBy(() -> forEvents().admit("two", List.of()));
    }

    private HostBudget forEvents() {
        return new StoredBudget(
                TestServer.bean(Transactions.class),
                TestServer.bean(RateLimiter.class),
                TestServer.bean(Clock.class),
                connection,
                /* canWait= */ false);
    }

    private static Duration waitAskedBy(Runnable call) {
        return assertThatExceptionOfType(HostException.class)
                .isThrownBy(call::run)
                .matches(e -> e.reason() == HostException.Reason.RATE_LIMITED)
                .actual()
                .retryAfter();
    }
}
