package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.notFound;
import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import dev.countersign.testing.fake.FakeWebhooks;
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
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** All that one fake GitLab holds. Whoever reads or changes any of it holds this object's lock. */
final class FakeSite {
    record Token(Account owner, String scope) {}

    final Map<String, Account> users = new LinkedHashMap<>();
    final Set<Account> blocked = new HashSet<>();
    /** Those who show their address on their profile. */
    final Set<Account> publicEmails = new HashSet<>();

    final Map<Account, String> displayNames = new HashMap<>();
    final Map<String, Token> tokens = new HashMap<>();
    final List<FakeGroup> groups = new ArrayList<>();
    final Map<String, FakeProject> projects = new LinkedHashMap<>();
    final List<String> quickActions = new ArrayList<>();
    final FakeWebhooks webhooks = new FakeWebhooks();
    final FakeEvents events = new FakeEvents(this);
    final FakeIdentity identity = new FakeIdentity(this);
    final FakeGatekeeper gatekeeper = new FakeGatekeeper(this);
    final FakeServer server = new FakeServer(gatekeeper);

    /** Off, it is an older GitLab: no signing tokens, no time on an approval and no flags on a diff. */
    boolean current = true;

    /** How many of the next statuses meet another update. */
    int statusConflicts;

    int maxDiffFiles = 1_000;
    int maxPatchBytes = 200 * 1024;
    private long lastId = 100;
    private Instant lastTime = Instant.EPOCH;

    long nextId() {
        return ++lastId;
    }

    /** In milliseconds, as GitLab shows times, and never the same twice. */
    Instant now() {
        Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        lastTime = now.isAfter(lastTime) ? now : lastTime.plusMillis(1);
        return lastTime;
    }

    /** Moves the site's clock ahead of the real one. */
    void skip(Duration time) {
        lastTime = now().plus(time);
    }

    synchronized <T> T get(Supplier<T> work) {
        return work.get();
    }

    synchronized void run(Runnable work) {
        work.run();
    }

    Account user(String login) {
        return users.computeIfAbsent(login, any -> new Account("" + nextId(), login));
    }

    String token(Account owner, String scope) {
        String token = "glpat-" + UUID.randomUUID();
        tokens.put(token, new Token(owner, scope));
        return token;
    }

    static String email(Account who) {
        return who.login() + "@example.com";
    }

    Optional<Account> byEmail(String email) {
        return users.values().stream().filter(user -> email(user).equals(email)).findFirst();
    }

    Map<String, Object> json(Account who) {
        return object(
                "id",
                Long.valueOf(who.id()),
                "username",
                who.login(),
                "name",
                displayNames.getOrDefault(who, who.login()),
                "state",
                blocked.contains(who) ? "blocked" : "active");
    }

    Optional<FakeGroup> group(String idOrPath) {
        return groups.stream()
                .filter(group -> idOrPath.equals("" + group.id) || idOrPath.equalsIgnoreCase(group.fullPath()))
                .findFirst();
    }

    Account caller(Request request) {
        return gatekeeper.token(request).owner();
    }

    /** A route below a project, whose id is variable 0. Every project is private. */
    void route(String method, String below, Role least, BiFunction<Request, FakeProject, Response> handler) {
        server.route(method, "/api/v4/projects/([^/]+)" + below, request -> {
            FakeProject project = projects.get(request.variable(0));
            if (project == null || project.level(caller(request)) < Role.GUEST.level()) {
                throw notFound("Project");
            }
            boolean off = project.repositoryDisabled
                    && below.matches("/(repository|merge_requests|statuses|pipelines|jobs).*");
            if (off || project.level(caller(request)) < least.level()) {
                throw refusal(403, "403 Forbidden");
            }
            return handler.apply(request, project);
        });
    }
}
