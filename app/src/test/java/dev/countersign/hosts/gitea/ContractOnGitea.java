package dev.countersign.hosts.gitea;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.GitHostContract;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Transport;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Gitea.User;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** The contract with a real Gitea behind it, and a token of the least scopes that the messages name. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ContractOnGitea extends GitHostContract {
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));
    private final Dialect dialect;
    Gitea gitea;
    User owner;
    User writer;
    User reviewer;
    String organization;
    GitHost host;
    Repo repo;
    HostRepository repository;
    private long lastReview;

    ContractOnGitea(Dialect dialect) {
        this.dialect = dialect;
    }

    /** Where the adapter finds the host. */
    abstract URI url();

    @BeforeEach
    void newRepository() {
        if (host == null) {
            gitea = Gitea.shared();
            owner = gitea.user("owner");
            writer = gitea.user("writer");
            reviewer = gitea.user("reviewer");
            organization = gitea.organization(owner, "acme");
            gitea.team(organization, "developers", "write", writer, reviewer);
            host = as(gitea.withScopes(owner, "write:repository", "write:issue", "write:organization", "read:user"));
        }
        repo = gitea.repository(organization, "r" + UUID.randomUUID());
        repository = host.repository(repo.id()).orElseThrow();
    }

    @AfterAll
    void close() {
        http.close();
    }

    @Test
    void proposesAChangeToAFileThatExists() {
        var proposal = new HostProposal(repo.head("main"), "proposal", "main", "README.md", "New", "Title", "Body");
        long number = host.propose(repository, proposal).number();
        assertThat(text(new Pull(repo, number).head(), "README.md", 9)).contains("New");
    }

    @Test
    void aConnectionOfTheOtherKindFailsAtOnceAndReadsNoRule() {
        repo.protect("main", Map.of());
        host.requireStatus(repository, "main");
        GitHost wrong = adapter(dialect.other()).connect(HostEndpoint.of(url(), owner.token(), null));
        String advice = "Connect it with the kind " + dialect.kind();
        fails(wrong::self, Reason.REFUSED, "This host is " + dialect.product(), advice);
        fails(() -> wrong.protections(repository), Reason.REFUSED, advice);
        fails(() -> wrong.requireStatus(repository, "main"), Reason.REFUSED, advice);
    }

    GiteaAdapter adapter(Dialect spoken) {
        return new GiteaAdapter(new Transport(http), spoken);
    }

    GitHost as(User user) {
        return adapter(dialect).connect(HostEndpoint.of(url(), user.token(), null));
    }

    Pull change(String target) {
        repo.commit(writer, "work", "a", "x");
        return repo.open(writer, "work", target);
    }

    static void fails(Runnable call, Reason reason, String... words) {
        assertThatExceptionOfType(HostException.class)
                .isThrownBy(call::run)
                .withMessageContainingAll(words)
                .extracting(HostException::reason)
                .isEqualTo(reason);
    }

    @Override
    protected GitHost host() {
        return host;
    }

    @Override
    protected HostRepository repository() {
        return repository;
    }

    @Override
    protected String writerId() {
        return writer.id();
    }

    @Override
    protected String commit(String branch, Map<String, String> files) {
        return repo.commit(writer, branch, files);
    }

    @Override
    protected String mergeKeepingOurs(String branch, String sha) {
        return repo.cloneAs(writer)
                .sh(
                        "git checkout -q %s; git merge -q --no-ff --no-edit -s ours %s; git push -q origin HEAD; git rev-parse HEAD"
                                .formatted(branch, sha));
    }

    @Override
    protected boolean canPushTo(String branch) {
        return gitea.call(writer, "POST", repo.path() + "/contents/pushed", Map.of("branch", branch, "content", "eA=="))
                        .status()
                != 403;
    }

    @Override
    protected long open(String source, String target) {
        return repo.open(writer, source, target).number();
    }

    @Override
    protected void review(long number, ReviewState state) {
        Pull pull = new Pull(repo, number);
        switch (state) {
            case APPROVED -> lastReview = pull.approve(reviewer);
            case CHANGES_REQUESTED -> lastReview = pull.review(reviewer, "REQUEST_CHANGES");
            case COMMENTED -> pull.review(reviewer, "COMMENT");
            case DISMISSED -> pull.dismiss(lastReview);
        }
    }

    @Override
    protected boolean merges(long number) {
        return new Pull(repo, number).merge(writer) == 200;
    }

    @Override
    protected boolean mergesByOverride(long number) {
        return new Pull(repo, number).forceMerge(gitea.admin()) == 200;
    }

    @Override
    protected List<String> comments(long number) {
        return new Pull(repo, number)
                .comments().stream().map(Pull.Comment::body).toList();
    }

    @Override
    protected HostAccount reviewer() {
        return account(reviewer);
    }

    static HostAccount account(User user) {
        return new HostAccount(user.id(), user.login(), user.login());
    }

    @Override
    protected List<String> requestedReviewers(long number) {
        // The pull request's own "requested_reviewers" also lists those who have reviewed.
        return gitea.ok(owner, "GET", repo.path() + "/pulls/" + number + "/reviews", null)
                .valueStream()
                .filter(review -> review.path("state").asString().equals("REQUEST_REVIEW"))
                .map(review -> review.at("/user/login").asString(""))
                .toList();
    }

    @Override
    protected GitHost host(StatusContext context) {
        return adapter(dialect)
                .connect(new HostEndpoint(url(), owner.token(), null, owner.id(), HostBudget.UNLIMITED, context));
    }

    @Override
    protected void withdrawRequests(long number) {
        gitea.ok(
                owner,
                "DELETE",
                new Pull(repo, number).path() + "/requested_reviewers",
                Map.of("reviewers", List.of(reviewer.login()), "team_reviewers", List.of("developers")));
    }

    @Override
    protected String comment(long number, String text) {
        return new Pull(repo, number).comment(reviewer, text);
    }

    @Override
    protected void commentOnALine(long number, String text) {
        var line = Map.of("path", "a", "new_position", 1, "body", text);
        gitea.ok(
                reviewer,
                "POST",
                new Pull(repo, number).path() + "/reviews",
                Map.of("event", "COMMENT", "comments", List.of(line)));
    }

    @Override
    protected void editComment(long number, String id, String text) {
        new Pull(repo, number).editComment(writer, id, text);
    }

    @Override
    protected void tag(String name, String sha) {
        repo.tag(writer, name, sha);
    }

    @Override
    protected boolean namesEditors() {
        return false;
    }

    @Override
    protected void commitInTheWritersName(String branch) {
        var person = Map.of("name", writer.login(), "email", writer.email());
        gitea.ok(
                reviewer,
                "POST",
                repo.path() + "/contents/smuggled",
                Map.of("branch", branch, "content", "eA==", "author", person, "committer", person));
    }

    @Override
    protected void protectLoosely() {
        repo.protect(
                "main",
                Map.of(
                        "enable_push",
                        true,
                        "enable_push_whitelist",
                        true,
                        "push_whitelist_usernames",
                        List.of(writer.login()),
                        "push_whitelist_teams",
                        List.of("developers"),
                        "push_whitelist_deploy_keys",
                        true,
                        "enable_force_push",
                        true,
                        "enable_force_push_allowlist",
                        true,
                        "force_push_allowlist_usernames",
                        List.of(writer.login()),
                        "unprotected_file_patterns",
                        "*.md",
                        "status_check_contexts",
                        List.of("dormant")));
    }
}
