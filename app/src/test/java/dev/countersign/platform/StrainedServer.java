package dev.countersign.platform;

import dev.countersign.testing.Api;
import dev.countersign.testing.TenantCleanup;
import dev.countersign.testing.TestServer;
import graphql.execution.instrumentation.Instrumentation;
import graphql.execution.instrumentation.InstrumentationState;
import graphql.execution.instrumentation.SimplePerformantInstrumentation;
import graphql.execution.instrumentation.parameters.InstrumentationFieldFetchParameters;
import graphql.schema.DataFetcher;
import jakarta.servlet.Filter;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jooq.ExecuteListener;
import org.jooq.ExecuteListenerProvider;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import tools.jackson.databind.JsonNode;

/** A second server, with tight limits, an old secret key, a Redis that never answers, and faults on demand. */
public final class StrainedServer {
    public static final int RATE = 50;
    public static final int COST = 3000;
    public static final Duration TIME = Duration.ofSeconds(3);
    public static final String KEY = "the-current-key-".repeat(2);
    public static final String OLD_KEY = "the-earlier-key-".repeat(2);

    /** The message of each fault, which no client may see. */
    public static final String CAUSE = "a-private-cause";

    /** A request with this header fails in a servlet filter. */
    public static final String FAULT_HEADER = "X-Fault";

    /** A field under this alias answers with a value that the schema does not allow. */
    public static final String MISFIT_ALIAS = "misfit";

    private static final AtomicReference<String> FAILING_TABLE = new AtomicReference<>();
    private static final AtomicInteger COUNT = new AtomicInteger();
    private static ServerSocket silentRedis;
    private static ConfigurableApplicationContext context;

    /** A new organization, with the project acme/shop. */
    public record Organization(Api owner, Actor system) {
        public <T> T inDatabase(Function<Tx, T> work) {
            return bean(Transactions.class).write(system, work);
        }
    }

    private StrainedServer() {}

    public static synchronized <T> T bean(Class<T> type) {
        if (context == null) {
            start();
        }
        return context.getBean(type);
    }

    public static Organization organization() {
        URI url = bean(PublicUrl.class).of("");
        String slug = "strained-" + COUNT.incrementAndGet();
        JsonNode created = new Api(url, TestServer.OPERATOR_TOKEN)
                .mutate(
                        "organizationCreate",
                        Map.of("slug", slug, "name", slug, "ownerUsername", "root"),
                        "ownerToken organization { id }");
        Api owner = new Api(url, created.get("ownerToken").asString());
        owner.mutate("groupCreate", Map.of("path", "acme"));
        owner.mutate("projectCreate", Map.of("groupPath", "acme", "path", "shop"));
        UUID key = Ids.parse("Organization", created.at("/organization/id").asString());
        TenantCleanup.add(bean(Transactions.class), key);
        return new Organization(owner, Actor.system(key));
    }

    /** Meanwhile every statement on the table throws. */
    public static <T> T whileFailing(String table, Supplier<T> request) {
        FAILING_TABLE.set('"' + table + '"');
        try {
            return request.get();
        } finally {
            FAILING_TABLE.set(null);
        }
    }

    private static void start() {
        try {
            silentRedis = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        context = TestServer.startAnother(
                Map.of(
                        "countersign.limits.requests-per-minute",
                        RATE,
                        "countersign.limits.graphql-cost",
                        COST,
                        "countersign.limits.graphql-time",
                        TIME.toSeconds() + "s",
                        "countersign.secret-key",
                        KEY,
                        "countersign.old-secret-keys",
                        "an-unused-key-".repeat(3) + ", " + OLD_KEY,
                        "countersign.redis.url",
                        "redis://127.0.0.1:" + silentRedis.getLocalPort()),
                Faults.class);
        // The first request loads so many classes that on a busy machine it could run out of time.
        new Api(context.getBean(PublicUrl.class).of(""), TestServer.OPERATOR_TOKEN)
                .graphql(Map.of("query", "{ organizations { count } }"));
    }

    static final class Faults {
        @Bean
        Filter failingFilter() {
            return (request, response, chain) -> {
                if (((HttpServletRequest) request).getHeader(FAULT_HEADER) != null) {
                    throw new IllegalStateException(CAUSE);
                }
                chain.doFilter(request, response);
            };
        }

        @Bean
        ExecuteListenerProvider failingStatements() {
            return () -> ExecuteListener.onExecuteStart(execution -> {
                String table = FAILING_TABLE.get();
                if (table != null && String.valueOf(execution.sql()).contains(table)) {
                    throw new IllegalStateException(CAUSE);
                }
            });
        }

        @Bean
        Instrumentation misfits() {
            return new SimplePerformantInstrumentation() {
                @Override
                public DataFetcher<?> instrumentDataFetcher(
                        DataFetcher<?> fetcher,
                        InstrumentationFieldFetchParameters parameters,
                        InstrumentationState state) {
                    return MISFIT_ALIAS.equals(
                                    parameters.getEnvironment().getField().getAlias())
                            ? field -> CAUSE
                            : fetcher;
                }
            };
        }
    }
}
