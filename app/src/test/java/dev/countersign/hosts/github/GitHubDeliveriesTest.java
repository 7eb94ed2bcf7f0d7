package dev.countersign.hosts.github;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostEvent.BranchChanged;
import dev.countersign.hosts.HostEvent.ChecksChanged;
import dev.countersign.hosts.HostEvent.Ignored;
import dev.countersign.hosts.HostEvent.MergeQueueChanged;
import dev.countersign.hosts.HostEvent.MergeRequestChanged;
import dev.countersign.hosts.HostEvent.NamespaceChanged;
import dev.countersign.hosts.HostEvent.RepositoryChanged;
import dev.countersign.hosts.HostEvent.ReviewsChanged;
import dev.countersign.hosts.HostEvent.StatusPosted;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.Received;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class GitHubDeliveriesTest {
    private static final String REPOSITORY = "'repository': {'id': 1, 'owner': {'id': 8}}";

    private final GitHubAdapter adapter = new GitHubAdapter(null);

    @Test
    void acceptsOnlyTheRightSignature() {
        // Test case 2 of RFC 4231.
        String hmac = "5bdcc146bf60754e6a042426089575c75a003f089d2739839dec58b964ec3843";
        Function<Map<String, String>, Delivery> with =
                headers -> new Received(headers::get, "what do ya want for nothing?".getBytes(UTF_8));

        assertThat(adapter.isAuthentic(with.apply(Map.of("X-Hub-Signature-256", "sha256=" + hmac)), "Jefe"))
                .isTrue();
        assertThat(adapter.isAuthentic(with.apply(Map.of("X-Hub-Signature-256", "sha256=" + hmac)), "jefe"))
                .isFalse();
        assertThat(adapter.isAuthentic(with.apply(Map.of("X-Hub-Signature-256", hmac)), "Jefe"))
                .isFalse();
        assertThat(adapter.isAuthentic(with.apply(Map.of("X-Hub-Signature", "sha256=" + hmac)), "Jefe"))
                .isFalse();
    }

    @Test
    void followsBranchesButNoTagsOrQueues() {
        assertThat(read("push", "'ref': 'refs/heads/a/b', " + REPOSITORY))
                .isEqualTo(new BranchChanged("1", "8", "a/b"));
        assertThat(read("delete", "'ref': 'a', 'ref_type': 'branch', " + REPOSITORY))
                .isEqualTo(new BranchChanged("1", "8", "a"));
        assertThat(List.of(
                        read("push", "'ref': 'refs/tags/v1'"),
                        read("push", "'ref': 'refs/heads/gh-readonly-queue/main/pr-1-a'"),
                        read("create", "'ref': 'v1', 'ref_type': 'tag'")))
                .containsOnly(new Ignored());
    }

    @Test
    void followsAPullRequestUnlessNoFactRestsOnTheAction() {
        String pull = ", 'pull_request': {'number': 3}, 'repository': {'id': 1}";
        assertThat(read("pull_request", "'action': 'invented_later'" + pull))
                .isEqualTo(new MergeRequestChanged("1", null, 3));
        assertThat(read("pull_request_review", "'action': 'edited'" + pull))
                .isEqualTo(new MergeRequestChanged("1", null, 3));
        assertThat(List.of(
                        read("pull_request", "'action': 'review_requested'" + pull),
                        read("pull_request_review_comment", ""),
                        read("issue_comment", "'action': 'created', 'issue': {'number': 3}"),
                        read("ping", "")))
                .containsOnly(new Ignored());
    }

    @Test
    void tellsOurStatusFromOthersHoweverItIsSpelt() {
        String status = "'sha': 'a', 'sender': {'id': 5}, " + REPOSITORY;
        assertThat(read("status", "'context': 'COUNTERSIGN: Main', " + status))
                .isEqualTo(new StatusPosted("1", "a", "countersign: main", "5"));
        byte[] other = ("{'context': 'policy-BOT: main', " + status + "}")
                .replace('\'', '"')
                .getBytes(UTF_8);
        assertThat(adapter.subject("status", other, new StatusContext("Policy-Bot")))
                .isEqualTo(new StatusPosted("1", "a", "Policy-Bot: main", "5"));
        assertThat(adapter.subject("status", other, StatusContext.DEFAULT))
                .isEqualTo(new ChecksChanged("1", "a", null));
        assertThat(read("status", "'context': 'ci', " + status)).isEqualTo(new ChecksChanged("1", "a", null));
        assertThat(read("workflow_run", "'workflow_run': {'head_sha': 'a'}, " + REPOSITORY))
                .isEqualTo(new ChecksChanged("1", "a", null));
    }

    @Test
    void anOrganizationsRulesetConcernsItsNamespace() {
        assertThat(read("repository_ruleset", REPOSITORY)).isEqualTo(new RepositoryChanged("1", "8"));
        assertThat(read("repository_ruleset", "'repository': null, 'organization': {'id': 8}"))
                .isEqualTo(new NamespaceChanged("8"));
        assertThat(read("installation_repositories", "")).isEqualTo(new NamespaceChanged(null));
    }

    @Test
    void namesWhatIsMissing() {
        assertThatThrownBy(() -> read("pull_request", REPOSITORY))
                .isInstanceOf(MalformedDeliveryException.class)
                .hasMessageContaining("/pull_request/number");
        assertThatThrownBy(() -> read(null, "")).hasMessageContaining("X-GitHub-Event");
        assertThatThrownBy(() -> adapter.subject("ping", "payload=%7B%7D".getBytes(UTF_8), StatusContext.DEFAULT))
                .hasMessageContaining("application/json");
    }

    @Test
    void readsEveryCapturedDelivery() throws IOException {
        Path folder = Programs.checkout().resolveSibling("shared/corpus/webhooks/github");
        assumeTrue(Files.isDirectory(folder), "No captured deliveries beside the checkout");
        var pull = new MergeRequestChanged("186853002", "21031067", 2);
        var reviews = new ReviewsChanged("186853002", "21031067", 2);
        var protection = new RepositoryChanged("17273051", "6811672");
        var writer = new HostAccount("4643017", "ivan-example", "ivan-example");
        Map<String, HostEvent.Subject> found = new HashMap<>();

        for (String name : folder.toFile().list((parent, each) -> each.endsWith(".json"))) {
            found.put(
                    name.replace(".json", ""),
                    adapter.subject(
                            name.substring(0, name.indexOf('.')),
                            Files.readAllBytes(folder.resolve(name)),
                            StatusContext.DEFAULT));
        }

        assertThat(found)
                .isEqualTo(Map.ofEntries(
                        entry("branch_protection_rule.deleted", protection),
                        entry("branch_protection_rule.edited", protection),
                        entry(
                                "check_run.rerequested",
                                new ChecksChanged("526", "d6fde92930d4715a2b49857d24b940956b26d2d3", null)),
                        entry("installation.created", new NamespaceChanged("21031067")),
                        entry(
                                "issue_comment.created",
                                new HostEvent.CommentChanged(
                                        "199540710",
                                        "4643017",
                                        3,
                                        new HostEvent.Writing(
                                                "546616131",
                                                writer,
                                                writer,
                                                "/build",
                                                HostEvent.Writing.Kind.CREATED,
                                                Instant.parse("2019-10-26T16:09:23Z")))),
                        entry("membership.removed", new NamespaceChanged("38302899")),
                        entry("merge_group.checks_requested", new MergeQueueChanged("17273051", "6811672")),
                        entry("pull_request.closed", pull),
                        entry("pull_request.labeled", pull),
                        entry("pull_request.opened", pull),
                        entry("pull_request.synchronize", pull),
                        entry("pull_request_review.dismissed", reviews),
                        entry("pull_request_review.submitted", reviews),
                        entry("push", new BranchChanged("186853002", "21031067", "master")),
                        entry("repository.transferred", new RepositoryChanged("186853261", "38302899"))));
    }

    private HostEvent.Subject read(String type, String fields) {
        return adapter.read(
                        new Received(name -> type, ("{" + fields.replace('\'', '"') + "}").getBytes(UTF_8)),
                        StatusContext.DEFAULT)
                .subject();
    }
}
