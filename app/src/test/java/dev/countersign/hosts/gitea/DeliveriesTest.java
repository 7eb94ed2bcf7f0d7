package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.Received;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Signatures;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeliveriesTest {
    private static final String REPOSITORY = "\"repository\": {\"id\": 1, \"owner\": {\"id\": 8}}";

    private final GiteaAdapter adapter = new GiteaAdapter(null, Dialect.GITEA);

    @Test
    void acceptsOnlyTheRightSignature() {
        // Test case 2 of RFC 4231.
        String signature = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843";
        byte[] body = "what do ya want for nothing?".getBytes(UTF_8);
        assertThat(adapter.isAuthentic(new Received(name -> signature, body), "Jefe"))
                .isTrue();
        assertThat(adapter.isAuthentic(new Received(name -> signature, body), "jefe"))
                .isFalse();
        assertThat(adapter.isAuthentic(new Received(name -> signature, body), ""))
                .isFalse();
        assertThat(adapter.isAuthentic(new Received(name -> signature.substring(0, 8), body), "Jefe"))
                .isFalse();
        assertThat(adapter.isAuthentic(new Received(name -> null, body), "Jefe"))
                .isFalse();
    }

    @Test
    void readsForgejosOwnHeaders() {
        var forgejo = new GiteaAdapter(null, Dialect.FORGEJO);
        byte[] body = ("{\"pull_request\": {\"number\": 3}, " + REPOSITORY + "}").getBytes(UTF_8);
        String type = "pull_request_review_approved";
        String signature = HexFormat.of().formatHex(Signatures.hmac("secret".getBytes(UTF_8), body));
        var own = Map.of("X-Forgejo-Event-Type", type, "X-Forgejo-Delivery", "d1", "X-Forgejo-Signature", signature);
        assertThat(forgejo.isAuthentic(new Received(own::get, body), "secret")).isTrue();
        assertThat(forgejo.isAuthentic(new Received(own::get, body), "other")).isFalse();
        assertThat(forgejo.read(new Received(own::get, body), StatusContext.DEFAULT))
                .isEqualTo(new HostEvent("d1", type, new HostEvent.ReviewsChanged("1", "8", 3)));
    }

    @Test
    void followsBranchesAndIgnoresTagsAndCommentsOnIssues() {
        assertThat(read("push", "{\"ref\": \"refs/heads/a/b\", " + REPOSITORY + "}"))
                .isEqualTo(new HostEvent.BranchChanged("1", "8", "a/b"));
        assertThat(read("push", "{\"ref\": \"refs/tags/v1\", " + REPOSITORY + "}"))
                .isEqualTo(new HostEvent.Ignored());
        assertThat(read("create", "{\"ref\": \"v1\", \"ref_type\": \"tag\"}")).isEqualTo(new HostEvent.Ignored());
        assertThat(read("issue_comment", "{}")).isEqualTo(new HostEvent.Ignored());
    }

    @Test
    void aStatusIsOursByTheConnectionsPrefixAlone() {
        byte[] body = ("{\"sha\": \"a\", \"context\": \"bot: main\", \"sender\": {\"id\": 5}, " + REPOSITORY + "}")
                .getBytes(UTF_8);

        assertThat(adapter.subject("status", body, new StatusContext("bot")))
                .isEqualTo(new HostEvent.StatusPosted("1", "a", "bot: main", "5"));
        assertThat(adapter.subject("status", body, new StatusContext("Bot")))
                .isEqualTo(new HostEvent.ChecksChanged("1", "a", null));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{", "[]", "null", "{} {}", "payload=%7B%7D"})
    void refusesWhatIsNoJsonObjectWhateverTheEvent(String body) {
        assertThatThrownBy(() -> read("wiki", body)).isInstanceOf(MalformedDeliveryException.class);
    }

    @Test
    void namesWhatIsMissing() {
        assertThatThrownBy(() -> read("pull_request", "{" + REPOSITORY + "}"))
                .isInstanceOf(MalformedDeliveryException.class)
                .hasMessageContaining("/pull_request/number");
        assertThatThrownBy(() -> read(null, "{}")).hasMessageContaining("X-Gitea-Event-Type");
    }

    @Test
    void readsEveryCapturedDelivery() throws IOException {
        Path folder = Programs.checkout().resolveSibling("shared/corpus/webhooks/gitea");
        assumeTrue(Files.isDirectory(folder), "No captured deliveries beside the checkout");
        Map<String, HostEvent.Subject> subjects = capturedSubjects();
        List<String> names = Stream.of(folder.toFile().list())
                .filter(name -> name.endsWith(".json"))
                .map(name -> name.replace(".json", ""))
                .toList();
        assertThat(names).containsExactlyInAnyOrderElementsOf(subjects.keySet());
        for (String name : names) {
            Map<String, String> headers = Files.readAllLines(folder.resolve(name + ".headers")).stream()
                    .map(line -> line.split(": ", 2))
                    .filter(parts -> parts.length == 2)
                    .collect(toMap(parts -> parts[0], parts -> parts[1]));
            var delivery = new Received(headers::get, Files.readAllBytes(folder.resolve(name + ".json")));
            assertThat(adapter.isAuthentic(delivery, "test-secret")).as(name).isTrue();
            assertThat(adapter.read(delivery, StatusContext.DEFAULT).subject())
                    .as(name)
                    .isEqualTo(subjects.get(name));
        }
    }

    private static Map<String, HostEvent.Subject> capturedSubjects() {
        Map<String, HostEvent.Subject> subjects = new HashMap<>();
        BiConsumer<HostEvent.Subject, String> expect =
                (subject, names) -> Stream.of(names.split("\\s+")).forEach(name -> subjects.put(name, subject));
        expect.accept(new HostEvent.BranchChanged("1", "8", "feature"), "create.branch push push.forced");
        expect.accept(new HostEvent.BranchChanged("1", "8", "f3"), "delete.branch");
        expect.accept(new HostEvent.BranchChanged("1", "8", "main"), "push.forced-rewind push.merge");
        expect.accept(new HostEvent.BranchChanged("1", "8", "big"), "push.truncated");
        expect.accept(new HostEvent.MergeRequestChanged("1", "8", 1), """
                pull_request.opened pull_request.closed pull_request.reopened
                pull_request.edited-body pull_request.edited-retarget pull_request.edited-title
                pull_request.label_cleared pull_request.label_updated
                pull_request.synchronized pull_request.synchronized-forced""");
        expect.accept(new HostEvent.MergeRequestChanged("1", "8", 2), "pull_request.closed-merged");
        expect.accept(new HostEvent.MergeRequestChanged("1", "8", 17), "pull_request.opened-from-fork");
        expect.accept(
                new HostEvent.ReviewsChanged("1", "8", 1),
                "pull_request.review_requested review.approved review.comment review.rejected");
        expect.accept(new HostEvent.RepositoryChanged("1", "8"), "repository.created");
        expect.accept(new HostEvent.RepositoryChanged("2", "8"), "repository.deleted");
        expect.accept(new HostEvent.ChecksChanged("1", "6ce43bdf0354a6b52d9e09a070ad9f77b8dabb19", null), "status");
        var alice = new HostAccount("3", "alice", "alice");
        var bob = new HostAccount("4", "bob", "bob");
        expect.accept(
                new HostEvent.CommentChanged(
                        "1",
                        "8",
                        1,
                        new HostEvent.Writing(
                                "13",
                                bob,
                                bob,
                                "First comment",
                                HostEvent.Writing.Kind.CREATED,
                                Instant.parse("2026-12-24T20:08:33Z"))),
                "issue_comment.created");
        expect.accept(
                new HostEvent.CommentChanged(
                        "1",
                        "8",
                        1,
                        new HostEvent.Writing(
                                "13",
                                bob,
                                bob,
                                "First comment, edited",
                                HostEvent.Writing.Kind.EDITED,
                                Instant.parse("2026-12-24T20:08:35Z"))),
                "issue_comment.edited");
        expect.accept(
                new HostEvent.CommentChanged(
                        "1",
                        "8",
                        1,
                        new HostEvent.Writing(
                                "13",
                                bob,
                                alice,
                                "Edited by someone else",
                                HostEvent.Writing.Kind.EDITED,
                                Instant.parse("2026-12-24T20:08:37Z"))),
                "issue_comment.edited-by-other");
        expect.accept(
                new HostEvent.CommentChanged(
                        "1",
                        "8",
                        1,
                        new HostEvent.Writing(
                                "13",
                                bob,
                                alice,
                                "Edited by someone else",
                                HostEvent.Writing.Kind.DELETED,
                                Instant.parse("2026-12-24T20:08:37Z"))),
                "issue_comment.deleted");
        expect.accept(new HostEvent.Ignored(), "fork");
        return subjects;
    }

    private HostEvent.Subject read(String type, String body) {
        return adapter.read(new Received(name -> type, body.getBytes(UTF_8)), StatusContext.DEFAULT)
                .subject();
    }
}
