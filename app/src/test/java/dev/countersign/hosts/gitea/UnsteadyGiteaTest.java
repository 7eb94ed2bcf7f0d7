package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostMergeRequest.Signature;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Transport;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Races and faults that a real Gitea does not show on demand. Each test changes one answer about a pull request. */
class UnsteadyGiteaTest {
    private record Answer(int status, long total, String body) {}

    private static final HostRepository REPOSITORY = new HostRepository("1", "2", "o", "r", "main", false);

    private final Map<String, Supplier<Answer>> answers = new ConcurrentHashMap<>();
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));
    private StubServer server;
    private GitHost host;

    @BeforeEach
    void start() throws IOException {
        server = new StubServer(exchange -> {
            String path = exchange.getRequestURI().getPath().replaceFirst("/git/api/v1(/repos/o/r)?", "");
            Answer answer = answers.get(path).get();
            exchange.getResponseHeaders().add("X-Total-Count", Long.toString(answer.total()));
            exchange.sendResponseHeaders(answer.status(), 0);
            exchange.getResponseBody().write(answer.body().replace('\'', '"').getBytes(UTF_8));
        });
        host = connect(Dialect.GITEA);
        answer("/pulls/1", pull("h1"));
        answer("/git/refs/pull/1/head", ref("h1"));
        answer("/pulls/1/files", list(1, file("a", "h1")));
        answer("/pulls/1/commits", list(1, commit("h1", "{}")));
        answer("/pulls/1/reviews", list(0));
        answer("/statuses/h1", list(0));
        answer("/statuses/h2", list(0));
    }

    @AfterEach
    void stop() {
        server.close();
        http.close();
    }

    @Test
    void startsOverWhenTheHeadMovesMeanwhile() {
        answer("/pulls/1", pull("h1"), pull("h2"));
        answer("/git/refs/pull/1/head", ref("h1"), ref("h2"));
        answer("/pulls/1/files", list(1, file("a", "h1")), list(1, file("b", "h2")));
        answer("/pulls/1/commits", list(1, commit("h1", "{}")), list(1, commit("h2", "{}")));
        HostMergeRequest request = read();
        assertThat(List.of(request.headSha(), request.files().get(0).path(), request.baseSha()))
                .containsExactly("h2", "b", "base");
    }

    @Test
    void startsOverWhenTheHeadMovesThereAndBack() {
        answer("/pulls/1/files", list(1, file("harmless", "h2")), list(1, file("a", "h1")));
        assertThat(read().files().get(0).path()).isEqualTo("a");
    }

    @Test
    void givesNoOldFilesForANewHead() {
        answer("/pulls/1", pull("h2"));
        assertThat(failure(this::read).reason()).isEqualTo(Reason.UNAVAILABLE);
    }

    @Test
    void readsOnPastShortPages() {
        answer("/pulls/1/files", list(2, file("a", "h1")), list(2, file("b", "h1")));
        assertThat(read().files()).hasSize(2);
    }

    @Test
    void aListThatFallsShortIsUnknownOrAnError() {
        answer("/pulls/1/files", list(2, file("a", "h1")), list(2));
        answer("/pulls/1/commits", list(-1, commit("h1", "{}")));
        answer("/pulls/1/reviews", list(2, "{'id': 1, 'state': 'PENDING'}"), list(2, "{'id': 2}"));
        answer("/statuses/h1", list(2, "{'id': 1, 'context': 'ci', 'status': 'success'}"));
        assertThat(read().unknown())
                .contains(Snapshot.Fact.FILES, Snapshot.Fact.COMMITS, Snapshot.Fact.REVIEWS, Snapshot.Fact.STATUSES);

        answer("/issues/1/comments", list(1));
        assertThat(host.discussion(REPOSITORY, 1)).isEmpty();
        answer("/branches", list(2, "{'name': 'a', 'protected': false, 'commit': {'id': 'x'}}"));
        assertThat(failure(() -> host.branches(REPOSITORY))).hasMessageContaining("could not be read whole");
    }

    @Test
    void aSignatureIsValidOnlyWithTheCommittersKey() {
        var alice = new HostAccount("5", "alice", "alice");
        answer("/users/alice", new Answer(200, 0, "{'id': 5, 'login': 'alice'}"));
        assertThat(signature("'-----BEGIN PGP', 'verified': true, 'signer': {'username': 'bob'}"))
                .isEqualTo(new Signature("gpg", true, new HostAccount("4", "bob", "bob"), null));
        assertThat(signature("'-----BEGIN SSH', 'verified': true, 'signer': {'username': 'alice'}"))
                .isEqualTo(new Signature("ssh", false, alice, null));
        assertThat(signature("'-----BEGIN PGP', 'verified': false, 'signer': {'username': 'bob'}"))
                .isEqualTo(new Signature("gpg", false, null, null));
    }

    @Test
    void aCommitIsTheHostsOwnOnlyIfTheKeyThatItPublishesVerifiedIt() {
        // The id and the fingerprint are as gpg and ssh-keygen print them.
        String gpg = "4355C9A76E6D7353";
        String ssh = "SHA256:EqcQO54lC9CnHniQp5kVt9guOduohRHbhRiLtVoIBoo";
        answer("/signing-key.gpg", new Answer(200, 0, """
                -----BEGIN PGP PUBLIC KEY BLOCK-----

                mDMEay4ethYJKwYBBAHaRw8BAQdACAsSUuYMi62AyMsMzhZx7/NlS8+KOp4rIHHh
                ayxDsUy0GUdpdGVhIDxnaXRlYUBleGFtcGxlLmNvbT6IkAQTFggAOBYhBNjyMwOy
                xkLq/hw7skNVyadubXNTBQJrLh62AhsDBQsJCAcCBhUKCQgLAgQWAgMBAh4BAheA
                AAoJEENVyadubXNTJKoBAKxhj9up4lURSDXn+zbA2J7+j6kes9+JzkdiIZp30kf+
                AP9kiLgwKJYHl+jFL5vOJWH4e5Rj8Pi++4rmxJBJJG42Ag==
                =y/0D
                -----END PGP PUBLIC KEY BLOCK-----"""));
        answer(
                "/signing-key.pub",
                new Answer(200, 0, "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIJyo4lyGUP/YDr4zjEqALhyAjKouMbDTTWsJevPL90gi"));
        answer("/users/Gitea", new Answer(404, 0, "{'message': 'not found'}"));

        assertThat(signed("PGP", true, "Gitea / " + gpg))
                .extracting("viaWeb", "signature.keyId")
                .containsExactly(true, gpg);
        assertThat(signed("SSH", true, "Gitea / " + ssh))
                .extracting("viaWeb", "signature.keyId")
                .containsExactly(true, null);
        assertThat(signed("PGP", false, "Gitea / " + gpg))
                .extracting("viaWeb", "signature.keyId")
                .containsExactly(false, null);
        assertThat(signed("PGP", true, "Gitea / 0123456789ABCDEF"))
                .extracting("viaWeb", "signature.keyId")
                .containsExactly(false, "0123456789ABCDEF");

        answer("/signing-key.gpg", new Answer(404, 0, "{'message': 'no signing key'}"));
        assertThat(signed("PGP", true, "Gitea / " + gpg).viaWeb()).isFalse();
    }

    @Test
    void aMigratedCommentIsNotThatOfWhoeverRanTheMigration() {
        answer("/issues/1/comments", list(1, "{'id': 1, 'user': {'id': 4, 'login': 'bob'}, 'original_author': 'eve'}"));

        assertThat(host.discussion(REPOSITORY, 1).orElseThrow().comments()).isEmpty();
    }

    @Test
    void onlyOnForgejoIsTheSignersNameALogin() {
        String verification = "'-----BEGIN PGP', 'verified': true, 'signer': {'name': 'bob', 'username': ''}";
        assertThat(signature(verification)).isEqualTo(new Signature("gpg", false, null, null));
        host = connect(Dialect.FORGEJO);
        assertThat(signature(verification))
                .isEqualTo(new Signature("gpg", true, new HostAccount("4", "bob", "bob"), null));
    }

    @ParameterizedTest
    @CsvSource({"GITEA, 200, 1.30.0", "GITEA, 503, ''", "FORGEJO, 200, 15.0.0+gitea-1.22.0", "FORGEJO, 200, custom"})
    void anOddAccountAloneDoesNotRefuseAConnection(Dialect dialect, int status, String version) {
        String pronouns = dialect == Dialect.GITEA ? ", 'pronouns': ''" : "";
        answer("/user", new Answer(200, 0, "{'id': 4, 'login': 'bob'" + pronouns + "}"));
        answer("/version", new Answer(status, 0, "{'version': '" + version + "'}"));
        assertThat(connect(dialect).self().id()).isEqualTo("4");
    }

    @Test
    void aCommentThatWeMayNotEditIsReplaced() {
        answer("/issues/comments/7", new Answer(403, 0, "{}"));
        answer("/issues/1/comments", list(0), new Answer(201, 0, "{'id': 8}"));
        assertThat(host.putComment(REPOSITORY, 1, "7", "Text")).isEqualTo("8");
    }

    @ParameterizedTest
    @CsvSource({
        "404, <html>, REFUSED",
        "200, <html>, UNAVAILABLE",
        "200, {}, UNAVAILABLE",
        "502, '', UNAVAILABLE",
        "429, '', RATE_LIMITED",
        "401, {'message': 'no token s3cret'}, UNAUTHENTICATED"
    })
    void aFaultNeverReadsAsGoneAndNeverShowsTheToken(int status, String body, Reason reason) {
        answer("/repositories/1", new Answer(status, 0, body));
        HostException failure = failure(() -> host.repository("1"));
        assertThat(failure.reason()).isEqualTo(reason);
        assertThat(failure)
                .hasMessageContaining("GET /git/api/v1/repositories/1")
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void saysWhenTheOperatorDoesNotAllowTheAddress() {
        try (var strict = new OutboundHttp(new OutboundProperties(List.of()))) {
            assertThat(failure(() -> new GiteaAdapter(new Transport(strict), Dialect.GITEA)
                                    .connect(HostEndpoint.of(server.url(), "t", null))
                                    .self())
                            .reason())
                    .isEqualTo(Reason.ADDRESS_REFUSED);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"/git?x=", "/git#"})
    void refusesAUrlThatWouldSwallowThePath(String path) {
        assertThat(failure(() -> new GiteaAdapter(new Transport(http), Dialect.GITEA)
                        .connect(HostEndpoint.of(server.url().resolve(path), "t", null))
                        .self()))
                .hasMessageContaining("without a user name, query or fragment");
    }

    private GitHost connect(Dialect dialect) {
        return new GiteaAdapter(new Transport(http), dialect)
                .connect(HostEndpoint.of(server.url().resolve("/git/"), "s3cret", null));
    }

    private Signature signature(String verification) {
        answer("/pulls/1/commits", list(1, commit("h1", "{'signature': " + verification + "}")));
        return read().commits().get(0).signature();
    }

    private HostMergeRequest.Commit signed(String kind, boolean verified, String reason) {
        String verification =
                "{'signature': '-----BEGIN %s', 'verified': %s, 'reason': '%s', 'signer': {'username': 'Gitea'}}";
        answer("/pulls/1/commits", list(1, commit("h1", verification.formatted(kind, verified, reason))));
        return read().commits().get(0);
    }

    private HostMergeRequest read() {
        return host.mergeRequest(REPOSITORY, 1).orElseThrow();
    }

    private static HostException failure(Runnable call) {
        return assertThatExceptionOfType(HostException.class)
                .isThrownBy(call::run)
                .actual();
    }

    /** The last answer repeats. */
    private void answer(String path, Answer... inTurn) {
        AtomicInteger calls = new AtomicInteger();
        answers.put(path, () -> inTurn[Math.min(calls.getAndIncrement(), inTurn.length - 1)]);
    }

    private static Answer list(long total, String... items) {
        return new Answer(200, total, Arrays.toString(items));
    }

    private static Answer pull(String head) {
        return new Answer(200, 0, """
                {'number': 1, 'state': 'open', 'merged': false, 'draft': false, 'created_at': '2026-01-01T00:00:00+01:00',
                 'html_url': 'u', 'labels': [], 'merge_base': 'stale', 'base': {'ref': 'main', 'repo_id': 1},
                 'head': {'label': 'work', 'sha': '%s', 'repo_id': 1}}""".formatted(head));
    }

    private static Answer ref(String head) {
        return list(1, "{'ref': 'refs/pull/1/head', 'object': {'sha': '" + head + "'}}");
    }

    private static String file(String name, String head) {
        return "{'filename': '%s', 'status': 'added', 'additions': 1, 'deletions': 0, 'contents_url': 'u?ref=%s'}"
                .formatted(name, head);
    }

    private static String commit(String sha, String verification) {
        return "{'sha': '%s', 'parents': [{'sha': 'base'}], 'committer': {'id': 4, 'login': 'bob'}, 'commit': {'verification': %s}}"
                .formatted(sha, verification);
    }
}
