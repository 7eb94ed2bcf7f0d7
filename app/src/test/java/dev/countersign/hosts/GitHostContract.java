package dev.countersign.hosts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import dev.countersign.engine.Change.ChangedFile;
import dev.countersign.engine.Change.FileStatus;
import dev.countersign.engine.Change.ReviewState;
import dev.countersign.hosts.HostStatus.State;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every adapter promises. Each test has a new repository whose branch {@code main} has one commit. */
public abstract class GitHostContract {
    protected abstract GitHost host();

    protected abstract HostRepository repository();

    /** Someone who may write to the repository and no more, and who does all that follows. */
    protected abstract String writerId();

    /** Starts a missing branch from main, and returns the commit. */
    protected abstract String commit(String branch, Map<String, String> files);

    protected abstract boolean canPushTo(String branch);

    protected abstract long open(String source, String target);

    /** Done by a second writer. */
    protected abstract void review(long number, ReviewState state);

    protected abstract boolean merges(long number);

    protected abstract boolean mergesByOverride(long number);

    protected abstract List<String> comments(long number);

    @Test
    void findsTheNamespaceItsPeopleAndItsRepositories() {
        String namespace = repository().namespace();
        assertThat(host().namespace(namespace))
                .contains(new HostNamespace(repository().namespaceId(), namespace));
        assertThat(host().namespace("no-such-namespace")).isEmpty();
        assertThat(host().repositories(namespace)).contains(repository());
        assertThat(host().repository("999999")).isEmpty();
        HostPeople people = host().people(namespace);
        assertThat(people.owners()).containsExactly(host().self());
        assertThat(people.members())
                .extracting(HostAccount::id)
                .contains(writerId(), host().self().id());
        assertThat(people.teams())
                .filteredOn(team ->
                        team.members().stream().anyMatch(member -> member.id().equals(writerId())))
                .extracting(team -> host().access(repository()).teams().get(team.id()))
                .containsExactly(HostAccess.Level.WRITE);
    }

    @Test
    void readsAFileAtACommit() {
        String first = commit("work", Map.of("a b/#1%.yml", "0123456789", "empty", ""));
        commit("work", Map.of("a b/#1%.yml", "later"));
        assertThat(text(first, "a b/#1%.yml", 10)).contains("0123456789");
        assertThat(text(first, "a b/#1%.yml", 3)).contains("0123");
        assertThat(text(first, "empty", 3)).contains("");
        assertThat(text(first, "a b/missing", 3)).isEmpty();
        assertThat(text(first, "missing/file", 3)).isEmpty();
        assertThatThrownBy(() -> text("a".repeat(40), "empty", 3)).isInstanceOf(HostException.class);
    }

    @Test
    void readsAMergeRequestWhole() {
        String base = host().branch(repository(), "main").orElseThrow().sha();
        String first = commit("work", IntStream.range(0, 60).boxed().collect(toMap(i -> "f" + i, i -> i + "\n")));
        long number = open("work", "main");
        commit("main", Map.of("elsewhere", "x"));
        String head = commit("work", Map.of("last", "x\n"));

        HostMergeRequest request = read(number);
        assertThat(request.headSha()).isEqualTo(head);
        assertThat(request.baseSha()).isEqualTo(base);
        assertThat(request.state()).isEqualTo(HostMergeRequest.State.OPENED);
        assertThat(request.author().id()).isEqualTo(writerId());
        assertThat(List.of(request.sourceBranch(), request.targetBranch())).containsExactly("work", "main");
        assertThat(request.files()).hasSize(61).contains(new ChangedFile("last", FileStatus.ADDED, null, 1, 0));
        assertThat(request.commits())
                .extracting(commit -> commit.sha(), commit -> commit.author().id(), commit -> commit.signature())
                .containsExactly(tuple(first, writerId(), null), tuple(head, writerId(), null));
        assertThat(request.unknown()).isEmpty();
        assertThat(host().openMergeRequests(repository())).containsExactly(number);
        assertThat(host().mergeRequest(repository(), number + 1)).isEmpty();
    }

    @Test
    void listsReviewsOldestFirstAndShowsADismissal() {
        String head = commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        review(number, ReviewState.COMMENTED);
        review(number, ReviewState.APPROVED);
        assertThat(read(number).reviews())
                .extracting(review -> review.state(), review -> review.sha())
                .containsExactly(tuple(ReviewState.COMMENTED, head), tuple(ReviewState.APPROVED, head));
        review(number, ReviewState.DISMISSED);
        review(number, ReviewState.CHANGES_REQUESTED);
        assertThat(read(number).reviews())
                .extracting(review -> review.state())
                .containsExactly(ReviewState.COMMENTED, ReviewState.DISMISSED, ReviewState.CHANGES_REQUESTED);
    }

    @Test
    void aProtectedBranchTakesMergesButNoPushes() {
        host().protect(repository(), "main");
        host().protect(repository(), "main");
        assertThat(host().protections(repository()))
                .extracting("name", "allowForcePush", "gated")
                .containsExactly(tuple("main", false, false));
        assertThat(canPushTo("main")).isFalse();
        String head = commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        assertThat(merges(number)).isTrue();
        assertThat(read(number).state()).isEqualTo(HostMergeRequest.State.MERGED);
        assertThat(read(number).headSha()).isEqualTo(head);
        assertThat(host().openMergeRequests(repository())).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"main", "fix/#1%41+é(a|b).{c,d}$]{"})
    void onlyOurSuccessOpensAGatedBranch(String target) {
        String tip = commit(target, Map.of("base", "x"));
        host().protect(repository(), target);
        String rule = host().branch(repository(), target).orElseThrow().rule();
        host().requireStatus(repository(), rule);
        assertThat(host().branches(repository())).contains(new HostBranch(target, tip, rule));
        assertThat(host().protections(repository()))
                .extracting("name", "allowForcePush", "gated")
                .containsExactly(tuple(rule, false, true));
        String head = commit("work", Map.of("a", "x"));
        long number = open("work", target);

        post(head, StatusContext.of("other"), State.SUCCESS);
        assertThat(merges(number)).isFalse();
        post(head, StatusContext.of(rule), State.FAILURE);
        assertThat(merges(number)).isFalse();
        assertThat(mergesByOverride(number)).isFalse();
        post(head, StatusContext.of(rule), State.SUCCESS);
        assertThat(merges(number)).isTrue();
    }

    @Test
    void findsTheNewestStatusAmongMany() {
        String sha = host().branch(repository(), "main").orElseThrow().sha();
        assertThat(host().status(repository(), sha, "ours")).isEmpty();
        post(sha, "ours", State.SUCCESS);
        host().postStatus(repository(), sha, new HostStatus("ours", State.PENDING, "Waiting"));
        IntStream.range(0, 51)
                .forEach(i -> host().postStatus(
                                repository(), sha, new HostStatus("other" + i, State.ERROR, "x".repeat(9_000))));
        assertThat(host().status(repository(), sha, "ours"))
                .contains(new HostStatus.Posted(
                        State.PENDING, "Waiting", host().self().id()));
    }

    @Test
    void keepsOneComment() {
        commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        String id = host().putComment(repository(), number, null, "First");
        assertThat(host().putComment(repository(), number, null, "Second")).isEqualTo(id);
        assertThat(host().putComment(repository(), number, "999999", "Third")).isEqualTo(id);
        assertThat(host().putComment(repository(), number, id, "Fourth")).isEqualTo(id);
        assertThat(comments(number)).singleElement().asString().endsWith("Fourth");
    }

    /** A host may need a moment after a push, and then says "try again". */
    protected final HostMergeRequest read(long number) {
        return await().atMost(Duration.ofSeconds(30))
                .pollDelay(Duration.ZERO)
                .ignoreExceptionsMatching(
                        e -> e instanceof HostException failure && failure.reason() == HostException.Reason.UNAVAILABLE)
                .until(() -> host().mergeRequest(repository(), number), Optional::isPresent)
                .orElseThrow();
    }

    protected final void post(String sha, String context, State state) {
        host().postStatus(repository(), sha, new HostStatus(context, state, ""));
    }

    protected final Optional<String> text(String sha, String path, int limit) {
        return host().file(repository(), sha, path, limit).map(bytes -> new String(bytes, UTF_8));
    }
}
