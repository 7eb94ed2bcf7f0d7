package dev.countersign.testing;

import static java.util.Objects.requireNonNullElseGet;

import dev.countersign.cli.Server;
import dev.countersign.platform.PublicUrl;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.jooq.ExecuteListenerProvider;
import org.springframework.boot.graphql.autoconfigure.GraphQlSourceBuilderCustomizer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.graphql.execution.SchemaReport;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.postgresql.PostgreSQLContainer;

/** The whole application on a real PostgreSQL, started once for all tests. Each test works in an organization of its own. */
public final class TestServer {
    public static final String OPERATOR_TOKEN = "operator-token-for-tests";

    private static final AtomicReference<Duration> CLOCK_AHEAD = new AtomicReference<>(Duration.ZERO);
    private static final AtomicReference<Instant> CLOCK_HELD = new AtomicReference<>();
    private static ConfigurableApplicationContext context;

    private TestServer() {}

    public static synchronized ConfigurableApplicationContext context() {
        if (context == null) {
            context = Server.start(settings(), TestBeans.class);
        }
        return context;
    }

    public static <T> T bean(Class<T> type) {
        return context().getBean(type);
    }

    public static URI url() {
        return bean(PublicUrl.class).of("");
    }

    public static Instant now() {
        return bean(Clock.class).instant();
    }

    /** The clock only ever moves on, as the next test may rely on. */
    public static void advanceClock(Duration duration) {
        CLOCK_AHEAD.updateAndGet(ahead -> ahead.plus(duration));
    }

    /** To the server all of it happens in one instant, however busy the machine is. */
    public static void inOneInstant(Runnable acts) {
        CLOCK_HELD.set(now());
        try {
            acts.run();
        } finally {
            CLOCK_HELD.set(null);
        }
    }

    /** Another server, on a database of its own, for settings that would disturb other tests. */
    public static ConfigurableApplicationContext startAnother(Map<String, ?> changes, Class<?> beans) {
        Map<String, Object> settings = settings();
        settings.putAll(changes);
        return Server.start(settings, beans);
    }

    private static Map<String, Object> settings() {
        Map<String, Object> settings = new HashMap<>(Map.of(
                "server.port", 0,
                "server.address", "127.0.0.1",
                "countersign.operator-token", OPERATOR_TOKEN,
                "countersign.public-url", "",
                "countersign.outbound.allow", "loopback",
                "countersign.sweep-interval", "1s",
                // No test passes because a poll happened to come round. One that wants a poll moves the clock.
                "countersign.poll-interval", "1d",
                "countersign.limits.report-findings", 500,
                "countersign.data-dir", Folders.temporary("countersign-test").toString(),
                "spring.datasource.url", ""));
        // Tests poll, and run on busy machines.
        settings.put("countersign.limits.requests-per-minute", 1_000_000);
        settings.put("countersign.limits.request-wait", "2m");
        settings.put("countersign.limits.graphql-time", "2m");
        settings.put("countersign.redis.url", "");
        settings.put("logging.level.dev.countersign.decisions.VerdictLog", "warn");
        settings.put("countersign.opa", RegoFiles.OPA.toString());
        // No test on these servers crashes its database, so no commit has to wait for the disk.
        settings.put("spring.datasource.hikari.data-source-properties.options", "-c synchronous_commit=off");
        if (DockerClientFactory.instance().isDockerAvailable()) {
            PostgreSQLContainer postgres = new PostgreSQLContainer("postgres:18-alpine");
            postgres.start();
            settings.put("spring.datasource.url", postgres.getJdbcUrl());
            settings.put("spring.datasource.username", postgres.getUsername());
            settings.put("spring.datasource.password", postgres.getPassword());
        }
        return settings;
    }

    /** What Spring found when it compared the schema with the controllers. */
    public static SchemaReport schemaReport() {
        return bean(TestBeans.class).schemaReport;
    }

    static final class TestBeans {
        private SchemaReport schemaReport;

        @Bean
        GraphQlSourceBuilderCustomizer keepSchemaReport() {
            return builder -> builder.inspectSchemaMappings(report -> schemaReport = report);
        }

        @Bean
        ExecuteListenerProvider countStatements() {
            return Statements::new;
        }

        @Bean
        @Primary
        Clock movableClock() {
            return new Clock() {
                @Override
                public Instant instant() {
                    return requireNonNullElseGet(
                            CLOCK_HELD.get(), () -> Instant.now().plus(CLOCK_AHEAD.get()));
                }

                @Override
                public ZoneId getZone() {
                    return ZoneOffset.UTC;
                }

                @Override
                public Clock withZone(ZoneId zone) {
                    throw new UnsupportedOperationException();
                }
            };
        }
    }
}
