package dev.countersign.hosts.gitea;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.countersign.engine.Change.ChangedFile;
import dev.countersign.engine.Change.FileStatus;
import dev.countersign.engine.Change.ReviewState;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccess.Level;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBudget;
import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.HostStatus.State;
import dev.countersign.hosts.Received;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.Gitea.User;
import dev.countersign.testing.Pull;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** The contract on a real Gitea, and then Gitea's own oddities. */
class GiteaHostTest extends ContractOnGitea {
    private final GiteaAdapter adapter = adapter(Dialect.GITEA);

    GiteaHostTest() {
        super(Dialect.GITEA);
    }

    @Override
    URI url() {
        return gitea.url();
    }

    @Nested
    class Rules {
        @Test
        void aWildcardRuleTakesOnlyItsOwnContextAndKeepsItsSettings() {
            repo.branch(writer, "release/1");
            repo.protect(
                    "release/*",
                    Map.of(
                            "enable_push",
                            true,
                            "enable_push_whitelist",
                            true,
                            "push_whitelist_teams",
                            List.of("developers"),
                            "enable_force_push",
                            true,
                            "enable_merge_whitelist",
                            true,
                            "merge_whitelist_usernames",
                            List.of(writer.login()),
                            "protected_file_patterns",
                            "*.lock",
                            "enable_status_check",
                            true,
                            "status_check_contexts",
                            List.of("ci")));
            ObjectNode before = (ObjectNode) repo.protections().get("release/*");
            host.requireStatus(repository, "release/*");
            var changed = List.of("status_check_contexts", "block_admin_merge_override", "updated_at");
            assertThat(((ObjectNode) repo.protections().get("release/*")).remove(changed))
                    .isEqualTo(before.remove(changed));
            assertThat(host.protections(repository))
                    .extracting("name", "allowForcePush", "gated")
                    .containsExactly(tuple("release/*", true, true));

            Pull pull = change("release/1");
            post(pull.head(), "ci", State.SUCCESS);
            post(pull.head(), "countersign: release/1", State.SUCCESS);
            assertThat(pull.merge(writer)).isEqualTo(405);
            post(pull.head(), "countersign: release/*", State.SUCCESS);
            post(pull.head(), "ci", State.FAILURE);
            assertThat(pull.merge(writer)).isEqualTo(405);
            post(pull.head(), "ci", State.SUCCESS);
            assertThat(pull.merge(writer)).isEqualTo(200);
        }

        @Test
        void anEmptyListOfContextsGoesOnRequiringEveryStatus() {
            repo.protect("main", Map.of("enable_status_check", true));
            Pull pull = change("main");
            post(pull.head(), "countersign: main", State.SUCCESS);
            post(pull.head(), "ci/build", State.FAILURE);
            assertThat(pull.merge(writer)).isEqualTo(405);
            host.requireStatus(repository, "main");
            assertThat(pull.merge(writer)).isEqualTo(405);
            post(pull.head(), "ci/build", State.SUCCESS);
            assertThat(pull.merge(writer)).isEqualTo(200);
        }

        @ParameterizedTest
        @ValueSource(booleans = {false, true})
        void theExactRuleGoesAheadOfAWildcardAndAsksNoLess(boolean existsBehindIt) {
            repo.protect(
                    "m*",
                    Map.of(
                            "enable_push",
                            true,
                            "required_approvals",
                            1,
                            "enable_approvals_whitelist",
                            true,
                            "approvals_whitelist_teams",
                            List.of("developers")));
            host.requireStatus(repository, "m*");
            if (existsBehindIt) {
                repo.protect("main", Map.of("enable_push", true));
            }
            host.protect(repository, "main");
            assertThat(host.branch(repository, "main").orElseThrow().rule()).isEqualTo("main");
            assertThat(host.protections(repository))
                    .extracting("name", "allowForcePush", "gated")
                    .contains(tuple("main", false, true));
            assertThat(canPushTo("main")).isFalse();
            Pull pull = change("main");
            post(pull.head(), "countersign: main", State.SUCCESS);
            assertThat(pull.merge(writer)).isEqualTo(405);
            pull.approve(reviewer);
            assertThat(pull.merge(writer)).isEqualTo(200);
        }

        @Test
        void aRuleCoversItsBranchInAnyCase() {
            repo.branch(writer, "Dev");
            repo.protect("dev", Map.of());
            host.protect(repository, "Dev");
            assertThat(repo.protections()).containsOnlyKeys("dev");
            assertThat(host.branch(repository, "Dev").orElseThrow().rule()).isEqualTo("dev");
        }

        @Test
        void aRenamedBranchDropsItsOldContext() {
            host.protect(repository, "main");
            host.requireStatus(repository, "main");
            gitea.ok(owner, "PATCH", repo.path() + "/branches/main", Map.of("name", "trunk"));
            assertThat(host.protections(repository))
                    .extracting("name", "allowForcePush", "gated")
                    .containsExactly(tuple("trunk", false, false));
            host.requireStatus(repository, "trunk");
            assertThat(repo.protections().get("trunk").path("status_check_contexts"))
                    .hasToString("[\"countersign: trunk\"]");
        }

        @Test
        void readsEveryPassingStateAsSuccessAndPostsNoContextThatWouldBeTrimmed() {
            String sha = repo.head("main");
            Map.of("warning", State.SUCCESS, "skipped", State.SUCCESS, "invented", State.ERROR)
                    .forEach((word, state) -> {
                        repo.postStatus(writer, sha, "ours", word);
                        assertThat(host.status(repository, sha, null, "ours"))
                                .contains(new HostStatus.Posted(state, "", writer.id()));
                    });
            fails(
                    () -> post(sha, StatusContext.DEFAULT.of("main" + (char) 0xa0), State.SUCCESS),
                    Reason.REFUSED,
                    "white space");
        }
    }

    @Nested
    class Code {
        @Test
        void onlyWhatIsAbsentReadsAsNoFile() {
            String sha = repo.cloneAs(writer).sh("""
                    mkdir dir; echo x > dir/file; ln -s dir/file link; ln -s dir linked; head -c 11000000 /dev/zero > large
                    git add .; git commit -qm add; git push -q origin main; git rev-parse HEAD""");
            fails(() -> text(sha, "link", 9), Reason.REFUSED, "link is a symbolic link");
            fails(() -> text(sha, "linked/file", 9), Reason.REFUSED, "linked is a symbolic link");
            fails(() -> text(sha, "dir", 9), Reason.REFUSED, "dir is a directory");
            fails(() -> host.filesIn(repository, sha, "linked"), Reason.REFUSED, "linked is a symbolic link");
            assertThat(host.filesIn(repository, sha, "")).containsExactly("README.md", "large", "link", "linked");
            assertThat(text(sha, "dir/file/below", 9)).isEmpty();
            assertThat(text(sha, "large", 9).orElseThrow()).hasSize(10);
        }

        @Test
        void aBranchNamedLikeACommitDoesNotStandInForIt() {
            String sha = repo.commit(writer, "main", "policy.yml", "strict");
            post(sha, "ours", State.FAILURE);
            repo.branch(writer, sha);
            repo.commit(writer, sha, "policy.yml", "lax");
            assertThat(text(sha, "policy.yml", 99)).contains("strict");
            assertThat(host.status(repository, sha, null, "ours")).isPresent();
            assertThat(host.commitOf(repository, sha)).contains(sha);
        }

        @Test
        void anEmptyRepositoryHasNothingAndAMissingOneIsAnError() {
            String id = gitea.ok(owner, "POST", "/orgs/" + organization + "/repos", Map.of("name", "empty"))
                    .path("id")
                    .asString();
            HostRepository empty = host.repository(id).orElseThrow();
            assertThat(host.branches(empty)).isEmpty();
            assertThat(host.branch(empty, "main")).isEmpty();
            assertThat(Stream.of("main", "a".repeat(40)))
                    .allSatisfy(ref -> assertThat(host.commitOf(empty, ref)).isEmpty());
            assertThat(host.openMergeRequests(empty)).isEmpty();
            assertThat(host.mergeRequest(empty, 1)).isEmpty();
            fails(() -> host.file(empty, "a".repeat(40), "a", 1), Reason.REFUSED, "sha not found");

            gitea.ok(owner, "PATCH", "/repos/" + organization + "/empty", Map.of("name", "renamed"));
            assertThat(host.repository(id).orElseThrow().name()).isEqualTo("renamed");
            fails(() -> host.branch(empty, "main"), Reason.REFUSED, "name has changed");
            gitea.ok(owner, "DELETE", "/repos/" + organization + "/renamed", null);
            assertThat(host.repository(id)).isEmpty();
            fails(() -> host.mergeRequest(empty, 1), Reason.REFUSED, "gone");
        }

        @Test
        void theMergeBaseFollowsAMergeOfTheTargetAtOnce() {
            Pull pull = change("main");
            String base = repo.commit(writer, "main", "elsewhere", "x");
            String head = repo.cloneAs(writer).sh("""
                    git checkout -q work; git mv README.md moved.md; GIT_COMMITTER_DATE=2099-01-01T00:00:00Z git commit -qm move
                    git merge -q --no-edit main; git push -q origin work; git rev-parse HEAD""");
            HostMergeRequest request = read(pull.number());
            assertThat(request.baseSha()).isEqualTo(base);
            assertThat(request.commits())
                    .hasSize(3)
                    .last()
                    .extracting(commit -> commit.sha())
                    .isEqualTo(head);
            assertThat(request.files())
                    .hasSize(2)
                    .contains(new ChangedFile("moved.md", FileStatus.RENAMED, "README.md", 0, 0));
        }

        @Test
        void filesAreUnknownWhenAChangeOfTypePushesOneOffTheList() {
            Pull pull = change("main");
            repo.cloneAs(writer)
                    .sh("git checkout -q work; ln -sf a README.md; git commit -qam link; git push -q origin work");
            assertThat(read(pull.number()).unknown()).containsExactly(Snapshot.Fact.FILES, Snapshot.Fact.WORKFLOWS);
        }

        @Test
        void aClosedRequestKeepsItsLastHeadAndOutlivesItsTarget() {
            repo.branch(writer, "target");
            Pull pull = change("target");
            String head = pull.head();
            pull.close(writer);
            repo.commit(writer, "work", "later", "x");
            gitea.ok(writer, "DELETE", repo.path() + "/branches/target", null);
            assertThat(read(pull.number()).state()).isEqualTo(HostMergeRequest.State.CLOSED);
            assertThat(read(pull.number()).headSha()).isEqualTo(head);
        }
    }

    @Nested
    class People {
        @Test
        void aForkIsNamedAndSurvivesItsDeletedOwner() {
            User guest = gitea.user("guest");
            gitea.ok(owner, "PUT", repo.path() + "/collaborators/" + guest.login(), Map.of("permission", "read"));
            assertThat(host.access(repository).accounts())
                    .isEqualTo(Map.of(new HostAccount(guest.id(), guest.login(), guest.login()), Level.READ));
            String head = repo.fork(guest).commit(guest, "main", "a", "x");
            Pull pull = repo.open(guest, guest.login() + ":main", "main");
            pull.review(guest, "COMMENT");
            pull.comment(guest, "Gone with its writer");
            assertThat(read(pull.number()).sourceBranch()).isEqualTo(guest.login() + ":main");

            gitea.ok(gitea.admin(), "DELETE", "/admin/users/" + guest.login() + "?purge=true", null);
            HostMergeRequest request = read(pull.number());
            assertThat(request.author().id()).isEqualTo("-1");
            assertThat(request.sourceBranch()).isEqualTo("Ghost:main");
            assertThat(request.headSha()).isEqualTo(head);
            assertThat(request.reviews()).isEmpty();
            assertThat(host.discussion(repository, pull.number()).orElseThrow().comments())
                    .isEmpty();
        }

        @Test
        void aWriterCannotChangeTheTextOfAReviewAsItIsRead() {
            Pull pull = change("main");
            pull.approve(reviewer);
            String shown = gitea.ok(owner, "GET", repo.path() + "/issues/" + pull.number() + "/timeline", null)
                    .valueStream()
                    .filter(entry -> entry.path("type").asString().equals("review"))
                    .map(entry -> entry.path("id").asString())
                    .findFirst()
                    .orElseThrow();

            gitea.ok(writer, "PATCH", repo.path() + "/issues/comments/" + shown, Map.of("body", "Changed"));

            assertThat(read(pull.number()).reviews())
                    .extracting(review -> review.body())
                    .containsExactly("Reviewed");
            assertThat(host.discussion(repository, pull.number())).contains(new HostDiscussion(List.of(), Map.of()));
        }

        @Test
        void draftsAndRequestsAreNoReviews() {
            Pull pull = change("main");
            pull.review(writer, "PENDING");
            gitea.ok(writer, "POST", pull.path() + "/requested_reviewers", Map.of("reviewers", List.of(owner.login())));
            pull.approve(reviewer);
            pull.review(reviewer, "PENDING");
            HostMergeRequest request = read(pull.number());
            assertThat(request.reviews()).extracting(review -> review.state()).containsExactly(ReviewState.APPROVED);
            assertThat(request.unknown()).containsExactly(Snapshot.Fact.WORKFLOWS);
        }

        @Test
        void aRequestKeepsOtherRequestsAndLeavesAVerdictAsItIs() {
            repo.protect("main", Map.of("required_approvals", 1));
            User asked = gitea.user("asked");
            gitea.ok(owner, "PUT", repo.path() + "/collaborators/" + asked.login(), Map.of("permission", "read"));
            Pull pull = change("main");
            gitea.ok(writer, "POST", pull.path() + "/requested_reviewers", Map.of("reviewers", List.of(owner.login())));
            String approval = pull.path() + "/reviews/" + pull.approve(reviewer);
            JsonNode before = gitea.ok(owner, "GET", approval, null);

            // The author cannot be asked, which must not keep the others from it.
            List<HostAccount> accounts = List.of(account(writer), account(reviewer), account(asked));
            fails(
                    () -> host.requestReviews(repository, pull.number(), accounts),
                    Reason.REFUSED,
                    writer.login() + " was not asked");

            assertThat(requestedReviewers(pull.number())).containsExactlyInAnyOrder(owner.login(), asked.login());
            assertThat(gitea.ok(owner, "GET", approval, null)).isEqualTo(before);
            assertThat(pull.merge(writer)).isEqualTo(200);
        }

        @Test
        void aReviewOnAKnownHeadCostsTwoReads() throws IOException {
            Pull pull = change("main");
            HostMergeRequest.Position known = read(pull.number()).position();
            String id = host.putComment(repository, pull.number(), null, "Waiting");
            pull.approve(reviewer);
            List<String> methods = new CopyOnWriteArrayList<>();
            var relay = new Relay(gitea.url());
            try (var counter = new StubServer(exchange -> {
                methods.add(exchange.getRequestMethod());
                relay.pass(exchange, exchange.getRequestBody().readAllBytes(), UnaryOperator.identity());
            })) {
                GitHost counted = adapter.connect(new HostEndpoint(
                        counter.url(), owner.token(), null, owner.id(), HostBudget.UNLIMITED, StatusContext.DEFAULT));
                assertThat(counted.reviews(repository, known).orElseThrow()).hasSize(1);
                counted.postStatus(repository, known.headSha(), null, new HostStatus("ours", State.SUCCESS, ""));
                counted.putComment(repository, pull.number(), id, "Approved");
                assertThat(methods).containsExactly("GET", "GET", "POST", "PATCH");

                methods.clear();
                assertThat(counted.putComment(repository, pull.number(), null, "Found"))
                        .isEqualTo(id);
                assertThat(methods)
                        .as("a search, with no question about who we are")
                        .containsExactly("GET", "PATCH");
            }
        }

        @Test
        void ourCommentNeedsTheMarkerAndOurAccount() {
            Pull pull = change("main");
            pull.comment(writer, "<!-- countersign -->\n\nA copy");
            pull.comment(owner, "By hand");
            String id = host.putComment(repository, pull.number(), null, "Ours");
            gitea.ok(writer, "PATCH", repo.path() + "/issues/comments/" + id, Map.of("body", "Edited"));
            assertThat(host.putComment(repository, pull.number(), id, "Restored"))
                    .isEqualTo(id);
            assertThat(comments(pull.number()))
                    .containsExactly("<!-- countersign -->\n\nA copy", "By hand", "<!-- countersign -->\n\nRestored");
        }

        @Test
        void aTeamsLevelIsThatOfItsCode() {
            String wiki = team("wiki", Map.of("repo.wiki", "write"));
            String triage = team("triage", Map.of("repo.code", "read", "repo.issues", "write"));
            String admins = gitea.team(organization, "admins", "admin");
            assertThat(host.access(repository).teams())
                    .doesNotContainKey(wiki)
                    .containsEntry(triage, Level.READ)
                    .containsEntry(admins, Level.ADMIN)
                    .containsValue(Level.OWNER);
        }

        @Test
        void aSiteAdministratorsTokenShowsWhoCannotLogIn() {
            User barred = gitea.user("barred");
            gitea.team(organization, "barred", "read", barred);
            gitea.ok(
                    gitea.admin(),
                    "PATCH",
                    "/admin/users/" + barred.login(),
                    Map.of("login_name", barred.login(), "prohibit_login", true));
            assertThat(as(gitea.admin()).people(organization).members())
                    .extracting(HostAccount::id)
                    .contains(writer.id())
                    .doesNotContain(barred.id());
        }

        @Test
        void aRefusalNamesTheCallAndWhatIsMissing() {
            fails(
                    () -> adapter.connect(HostEndpoint.of(gitea.url(), "wrong", null))
                            .self(),
                    Reason.UNAUTHENTICATED,
                    "GET /api/v1/user");
            fails(
                    () -> as(gitea.withScopes(owner, "read:repository")).protect(repository, "main"),
                    Reason.REFUSED,
                    "POST",
                    "write:repository");
            fails(() -> as(writer).protections(repository), Reason.REFUSED, "branch_protections", "administrator");
            fails(() -> as(writer).repositories(organization), Reason.REFUSED, "Owners team");
            fails(() -> as(writer).people(organization), Reason.REFUSED, "Owners team");
            host.protect(repository, "main");
            fails(() -> as(writer).branches(repository), Reason.REFUSED, "administrator");
        }

        private String team(String name, Map<String, String> units) {
            var team =
                    Map.of("name", name, "permission", "write", "units_map", units, "includes_all_repositories", true);
            return gitea.ok(owner, "POST", "/orgs/" + organization + "/teams", team)
                    .path("id")
                    .asString();
        }
    }

    @Test
    void oneWebhookDeliversWithTheLatestSecret() throws IOException {
        List<HostEvent> events = new CopyOnWriteArrayList<>();
        try (var receiver = new StubServer(exchange -> {
            var delivery = new Received(
                    exchange.getRequestHeaders()::getFirst,
                    exchange.getRequestBody().readAllBytes());
            if (adapter.isAuthentic(delivery, "new")) {
                events.add(adapter.read(delivery, StatusContext.DEFAULT));
            }
            exchange.sendResponseHeaders(204, -1);
        })) {
            host.installWebhook(organization, receiver.url(), "old");
            host.installWebhook(organization, receiver.url(), "new");
            JsonNode hooks = gitea.ok(owner, "GET", "/orgs/" + organization + "/hooks", null);
            assertThat(hooks).hasSize(1);
            Pull pull = change("main");
            pull.approve(reviewer);
            post(pull.head(), "countersign: main", State.PENDING);
            List.of("failure", "warning").forEach(state -> repo.postStatus(writer, pull.head(), "lint", state));
            repo.postStatus(writer, pull.head(), "ci", "invented");
            String id = pull.comment(reviewer, "First");
            pull.editComment(writer, id, "Changed");
            HostComment comment = host.discussion(repository, pull.number())
                    .orElseThrow()
                    .comments()
                    .get(0);
            pull.deleteComment(writer, id);
            Function<HostEvent.Writing, HostEvent.Subject> commented = writing ->
                    new HostEvent.CommentChanged(repo.id(), repository.namespaceId(), pull.number(), writing);

            assertThat(read(pull.number()).statuses()).isEqualTo(Map.of("lint", "neutral", "ci", "error"));
            await().atMost(Duration.ofSeconds(30)).untilAsserted(() -> {
                assertThat(events).extracting(HostEvent::type).contains("pull_request_review_approved");
                assertThat(events)
                        .extracting(HostEvent::subject)
                        .contains(
                                new HostEvent.BranchChanged(repo.id(), repository.namespaceId(), "work"),
                                new HostEvent.MergeRequestChanged(repo.id(), repository.namespaceId(), pull.number()),
                                new HostEvent.ReviewsChanged(repo.id(), repository.namespaceId(), pull.number()),
                                new HostEvent.StatusPosted(repo.id(), pull.head(), "countersign: main", owner.id()),
                                new HostEvent.ChecksChanged(repo.id(), pull.head(), null),
                                commented.apply(new HostEvent.Writing(
                                        id,
                                        reviewer(),
                                        reviewer(),
                                        "First",
                                        HostEvent.Writing.Kind.CREATED,
                                        comment.at())),
                                commented.apply(new HostEvent.Writing(
                                        id,
                                        reviewer(),
                                        account(writer),
                                        "Changed",
                                        HostEvent.Writing.Kind.EDITED,
                                        comment.edit().at())),
                                commented.apply(new HostEvent.Writing(
                                        id,
                                        reviewer(),
                                        account(writer),
                                        "Changed",
                                        HostEvent.Writing.Kind.DELETED,
                                        comment.edit().at())));
            });
            String hook = "/orgs/" + organization + "/hooks/" + hooks.at("/0/id");
            assertThat(host.hasWebhook(organization, receiver.url())).isTrue();
            var withoutComments = List.of(
                    "pull_request_only", "pull_request_sync", "push", "create", "delete", "repository", "status");
            assertThat(gitea.ok(owner, "PATCH", hook, Map.of("events", withoutComments))
                            .path("events")
                            .toString())
                    .contains("\"pull_request\"");
            assertThat(host.hasWebhook(organization, receiver.url())).isFalse();
            gitea.ok(owner, "DELETE", hook, null);
        }
    }
}
