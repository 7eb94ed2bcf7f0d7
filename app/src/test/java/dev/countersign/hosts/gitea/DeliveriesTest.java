package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.Received;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeliveriesTest {
    private static final String REPOSITORY = "\"repository\": {\"id\": 1, \"owner\": {\"id\": 8}}";

    private final GiteaAdapter adapter = new GiteaAdapter(null);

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
    void followsBranchesAndIgnoresTagsAndComments() {
        assertThat(read("push", "{\"ref\": \"refs/heads/a/b\", " + REPOSITORY + "}"))
                .isEqualTo(new HostEvent.BranchChanged("1", "8", "a/b"));
        assertThat(read("push", "{\"ref\": \"refs/tags/v1\", " + REPOSITORY + "}"))
                .isEqualTo(new HostEvent.Ignored());
        assertThat(read("create", "{\"ref\": \"v1\", \"ref_type\": \"tag\"}")).isEqualTo(new HostEvent.Ignored());
        assertThat(read("pull_request_comment", "{}")).isEqualTo(new HostEvent.Ignored());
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
        var subjects = Map.of(
                "create|delete|push", HostEvent.BranchChanged.class,
                "pull_request|review", HostEvent.MergeRequestChanged.class,
                "repository", HostEvent.RepositoryChanged.class,
                "status", HostEvent.StatusPosted.class,
                "fork|issue_comment", HostEvent.Ignored.class);
        List<String> names = Stream.of(folder.toFile().list())
                .filter(name -> name.endsWith(".json"))
                .toList();
        assertThat(names).isNotEmpty();
        for (String name : names) {
            Map<String, String> headers = Files.readAllLines(folder.resolve(name.replace(".json", ".headers"))).stream()
                    .map(line -> line.split(": ", 2))
                    .filter(parts -> parts.length == 2)
                    .collect(toMap(parts -> parts[0], parts -> parts[1]));
            var delivery = new Received(headers::get, Files.readAllBytes(folder.resolve(name)));
            String kind = subjects.keySet().stream()
                    .filter(key -> name.matches("(" + key + ")\\..*"))
                    .findFirst()
                    .orElseThrow();
            assertThat(adapter.isAuthentic(delivery, "test-secret")).as(name).isTrue();
            assertThat(adapter.read(delivery).subject()).as(name).isInstanceOf(subjects.get(kind));
        }
    }

    private HostEvent.Subject read(String type, String body) {
        return adapter.read(new Received(name -> type, body.getBytes(UTF_8))).subject();
    }
}
