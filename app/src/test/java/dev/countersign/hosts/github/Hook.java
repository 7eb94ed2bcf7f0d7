package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;
import static dev.countersign.testing.fake.FakeServer.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.rest.Signatures;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeWebhooks;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/** The App's webhook, and its log of deliveries. */
final class Hook {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Attempt(long id, String guid, String event, byte[] body, boolean redelivery, Instant at, int status) {
        Map<String, Object> view() {
            return object(
                    "id",
                    id,
                    "guid",
                    guid,
                    "event",
                    event,
                    "redelivery",
                    redelivery,
                    "delivered_at",
                    at.toString(),
                    "status_code",
                    status);
        }
    }

    final FakeWebhooks sender = new FakeWebhooks();
    final Map<String, String> config = new HashMap<>(Map.of("url", "", "content_type", "form"));

    /** Newest first. */
    final List<Attempt> log = new ArrayList<>();

    /** Those that docs/github.md asks for. */
    final Set<String> events = new TreeSet<>(List.of(
            "branch_protection_configuration",
            "branch_protection_rule",
            "check_run",
            "custom_property_values",
            "issue_comment",
            "member",
            "membership",
            "merge_group",
            "organization",
            "pull_request",
            "pull_request_review",
            "push",
            "repository",
            "repository_ruleset",
            "status",
            "team",
            "workflow_run"));

    private final World world;

    Hook(World world) {
        this.world = world;
    }

    void send(Org org, String event, Account who, Map<String, Object> fields) {
        boolean wanted =
                event.equals("installation") || (events.contains(event) && org.installation != null && !org.suspended);
        if (wanted && !config.get("url").isEmpty()) {
            Map<String, Object> body = object(
                    "organization",
                    org.view(),
                    "installation",
                    object("id", org.installation),
                    "sender",
                    world.view(who));
            body.putAll(fields);
            deliver(UUID.randomUUID().toString(), event, JSON.writeValueAsBytes(body), /* again= */ false);
        }
    }

    void deliver(String guid, String event, byte[] body, boolean again) {
        byte[] signature = Signatures.hmac(config.get("secret").getBytes(UTF_8), body);
        var headers = Map.of(
                "Content-Type",
                "application/json",
                "X-GitHub-Event",
                event,
                "X-GitHub-Delivery",
                guid,
                "X-Hub-Signature-256",
                "sha256=" + HexFormat.of().formatHex(signature));
        Instant at = world.now();
        sender.send(
                URI.create(config.get("url")),
                headers,
                body,
                status -> world.change(
                        () -> log.add(0, new Attempt(World.nextId(), guid, event, body, again, at, status))));
    }
}
