package dev.countersign.hosts.github;

import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;

/** All that the fake GitHub knows. Whoever touches it holds its lock. */
final class World {
    static final String SLUG = "countersign";
    static final String OWN_KEY = "B5690EEEBB952194";
    private static final AtomicLong IDS = new AtomicLong(1_000);

    final long appId = nextId();
    final Account bot = new Account(Long.toString(nextId()), SLUG + "[bot]");
    final Map<String, Account> users = new HashMap<>(Map.of(bot.login(), bot));
    final Set<Account> deleted = new HashSet<>();
    /** By commit, the id of the GPG key that verifies it. */
    final Map<String, String> signingKeys = new HashMap<>();

    final List<Org> orgs = new ArrayList<>();
    final List<Repository> repositories = new ArrayList<>();
    final Credentials credentials = new Credentials(this);
    final Hook hook = new Hook(this);
    final FakeServer server = new FakeServer(this::around);

    /** The least that docs/github.md asks for. */
    final Map<String, String> permissions = new TreeMap<>(Map.ofEntries(
            Map.entry("metadata", "read"),
            Map.entry("administration", "write"),
            Map.entry("contents", "write"),
            Map.entry("pull_requests", "write"),
            Map.entry("issues", "read"),
            Map.entry("statuses", "write"),
            Map.entry("checks", "read"),
            Map.entry("actions", "read"),
            Map.entry("merge_queues", "read"),
            Map.entry("members", "read"),
            Map.entry("organization_custom_properties", "read")));

    /** Whether visitors see nothing, as an Enterprise Server can be set up. */
    boolean privateMode;

    volatile Duration ahead = Duration.ZERO;

    static long nextId() {
        return IDS.incrementAndGet();
    }

    /** A JSON object from names and values in turn. */
    static Map<String, Object> object(Object... pairs) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < pairs.length; i += 2) {
            object.put((String) pairs[i], pairs[i + 1]);
        }
        return object;
    }

    static <T> T found(Optional<T> thing) {
        return thing.orElseThrow(() -> new Denial(404, "Not Found"));
    }

    Instant now() {
        return Instant.now().plus(ahead).truncatedTo(ChronoUnit.SECONDS);
    }

    Optional<Org> org(String name) {
        return orgs.stream().filter(org -> org.name.equalsIgnoreCase(name)).findFirst();
    }

    Map<String, Object> view(Account user) {
        if (user == null) {
            return null;
        }
        return deleted.contains(user)
                ? object("id", 10_137, "login", "ghost")
                : object(
                        "id",
                        Long.valueOf(user.id()),
                        "login",
                        user.login(),
                        "type",
                        user.equals(bot) ? "Bot" : "User");
    }

    synchronized <T> T locked(Supplier<T> work) {
        return work.get();
    }

    synchronized void change(Runnable work) {
        work.run();
    }

    private synchronized Response around(Request request, Function<Request, Response> routes) {
        return credentials.metered(request, routes);
    }
}
