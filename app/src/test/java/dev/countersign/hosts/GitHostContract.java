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
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostStatus.State;
import dev.countersign.testing.Tenant;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every adapter promises. Each test has a new repository whose branch {@code main} has one commit. */
public abstract class GitHostContract {
    protected abstract GitHost host();

    /** The same connection, with another prefix for its statuses. */
    protected abstract GitHost host(StatusContext context);

    protected abstract HostRepository repository();

    /** Someone who may write to the repository and no more, and who does all that follows. */
    protected abstract String writerId();

    /** Starts a missing branch from main, and returns the commit. */
    protected abstract String commit(String branch, Map<String, String> files);

    /** Does {@code git merge -s ours} on the branch, and returns the commit. */
    protected abstract String mergeKeepingOurs(String branch, String sha);

    protected abstract boolean canPushTo(String branch);

    protected abstract long open(String source, String target);

    /** Done by a second writer. */
    protected abstract void review(long number, ReviewState state);

    protected abstract boolean merges(long number);

    protected abstract boolean mergesByOverride(long number);

    protected abstract List<String> comments(long number);

    /** The account that reviews. */
    protected abstract HostAccount reviewer();

    /** The logins of those whose review is awaited. */
    protected abstract List<String> requestedReviewers(long number);

    /** Takes back the request to the reviewer, and to any team. */
    protected abstract void withdrawRequests(long number);

    /** Done by the reviewer. Returns its id. */
    protected abstract String comment(long number, String text);

    /** Done by the reviewer, on the first line of the file "a". */
    protected abstract void commentOnALine(long number, String text);

    protected abstract void editComment(long number, String id, String text);

    protected abstract void tag(String name, String sha);

    /** Done by the reviewer, with the writer named as the commit's author. */
    protected abstract void commitInTheWritersName(String branch);

    /** Gives main protection that lets some push, by force too, and is looser than ours wherever it can be. */
    protected abstract void protectLoosely();

    /** Whether a rule that we made can name accounts that merge past our status. */
    protected boolean hasBypassLists() {
        return false;
    }

    /** One that may review. Empty on a host without teams. */
    protected Optional<HostPeople.Team> team() {
        return host().people(repository().namespace()).teams().stream()
                .filter(team -> team.members().contains(reviewer()))
                .findFirst();
    }

    /** False where only a webhook says who edited a comment. */
    protected boolean namesEditors() {
        return true;
    }

    /** The namespace's one owner. */
    protected String ownerId() {
        return host().self().id();
    }

    /** False where the host asks only for a green pipeline, so that any success will do. */
    protected boolean requiresStatusByName() {
        return true;
    }

    /** False where only the verdicts that stand are listed, with no comments and no history. */
    protected boolean keepsPastReviews() {
        return true;
    }

    @Test
    void findsTheNamespaceItsPeopleAndItsRepositories() {
        String namespace = repository().namespace();
        assertThat(host().namespace(namespace))
                .contains(new HostNamespace(repository().namespaceId(), namespace));
        assertThat(host().namespace("no-such-namespace")).isEmpty();
        assertThat(host().repositories(namespace)).contains(repository());
        assertThat(host().repository("999999")).isEmpty();
        assertThat(host().isPrivate(repository())).isTrue();
        assertThat(host().repository(new HostRepository(
                        repository().id(), repository().namespaceId(), namespace, "former-name", "", false)))
                .contains(repository());

        HostPeople people = host().people(namespace);
        assertThat(people.owners())
                .extracting(HostAccount::id)
                .contains(ownerId())
                .doesNotContain(writerId());
        assertThat(people.members()).extracting(HostAccount::id).contains(writerId(), ownerId());

        HostAccess access = host().access(repository());
        Stream<HostAccess.Level> throughTeams = people.teams().stream()
                .filter(team ->
                        team.members().stream().anyMatch(member -> member.id().equals(writerId())))
                .map(team -> access.teams().get(team.id()));
        Stream<HostAccess.Level> own = access.accounts().entrySet().stream()
                .filter(entry -> entry.getKey().id().equals(writerId()))
                .map(Map.Entry::getValue);
        assertThat(Stream.concat(throughTeams, own).filter(Objects::nonNull)).containsOnly(HostAccess.Level.WRITE);
        HostAccess grants = host().grants(repository());
        assertThat(grants.teams()).isEqualTo(access.teams());
        assertThat(access.accounts()).containsAllEntriesOf(grants.accounts());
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
    void listsAFolderAndFindsTheCommitOfARef() {
        String base = host().branch(repository(), "main").orElseThrow().sha();
        String sha = commit("v/1", Map.of("a b/z.yml", "", "a b/#1.yml", "", "a b/below/x", ""));
        tag("v/1", base);
        tag("v/2", sha);

        assertThat(host().filesIn(repository(), sha, "a b")).containsExactly("#1.yml", "z.yml");
        assertThat(host().filesIn(repository(), sha, "")).containsExactly("README.md");
        assertThat(Stream.of("missing", "a b/missing/below", "README.md"))
                .allSatisfy(folder ->
                        assertThat(host().filesIn(repository(), sha, folder)).isEmpty());
        assertThat(host().filesIn(repository(), base, "a b")).isEmpty();
        assertThatThrownBy(() -> host().filesIn(repository(), "a".repeat(40), "a b"))
                .isInstanceOf(HostException.class);

        assertThat(Stream.of("refs/heads/v/1", "v/2", sha, sha.substring(0, 10)))
                .allSatisfy(ref ->
                        assertThat(host().commitOf(repository(), ref)).as(ref).contains(sha));
        assertThat(host().commitOf(repository(), "refs/tags/v/1")).contains(base);
        assertThatThrownBy(() -> host().commitOf(repository(), "v/1")).hasMessageContaining("more than one");
        assertThat(Stream.of("v", "missing", "a".repeat(40), "main~1", "x/../main", ""))
                .allSatisfy(ref ->
                        assertThat(host().commitOf(repository(), ref)).as(ref).isEmpty());
        var gone = new HostRepository(
                "999999", repository().namespaceId(), repository().namespace(), "gone", "main", false);
        assertThatThrownBy(() -> host().commitOf(gone, "main")).isInstanceOf(HostException.class);
    }

    @Test
    void readsWhatOthersWroteOnTheMergeRequestItselfAndItsLastEdit() {
        commit("work", Map.of("a", "x\n"));
        long number = open("work", "main");
        String kept = comment(number, "First");
        String edited = comment(number, "Second");
        commentOnALine(number, "On a line");
        review(number, ReviewState.APPROVED);
        host().putComment(repository(), number, null, "Ours");
        editComment(number, edited, "Changed");

        HostDiscussion discussion = host().discussion(repository(), number).orElseThrow();

        assertThat(discussion.comments())
                .extracting(HostComment::id, HostComment::writer, HostComment::body, comment -> comment.edit() != null)
                .containsExactly(tuple(kept, reviewer(), "First", false), tuple(edited, reviewer(), "Changed", true));
        HostComment changed = discussion.comments().get(1);
        assertThat(changed.edit().at()).isAfterOrEqualTo(changed.at());
        assertThat(Optional.ofNullable(changed.edit().editor()).map(HostAccount::id))
                .isEqualTo(Optional.of(writerId()).filter(any -> namesEditors()));
        assertThat(discussion.reviewEdits()).isEmpty();
    }

    @Test
    void remembersWhoWasAskedAndDismissesAnApprovalOnce() {
        commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        Optional<HostPeople.Team> team = team();
        assertThat(host().everAsked(repository(), number)).isEqualTo(new HostReviewers(Set.of(), Set.of()));

        host().requestReviews(repository(), number, List.of(reviewer()));
        team.ifPresentOrElse(
                found -> IntStream.range(0, 2)
                        .forEach(i -> host().requestTeamReviews(repository(), number, List.of(found.name()))),
                () -> assertThatThrownBy(() -> host().requestTeamReviews(repository(), number, List.of("any")))
                        .hasMessageContaining("no teams"));

        var asked = new HostReviewers(
                Set.of(reviewer().id()), team.map(found -> Set.of(found.id())).orElse(Set.of()));
        assertThat(requestedReviewers(number)).contains(reviewer().login());
        assertThat(host().everAsked(repository(), number)).isEqualTo(asked);
        withdrawRequests(number);
        assertThat(requestedReviewers(number)).isEmpty();
        assertThat(host().everAsked(repository(), number)).isEqualTo(asked);

        review(number, ReviewState.APPROVED);
        HostMergeRequest request = read(number);
        for (int i = 0; i < 2; i++) {
            assertThat(host().dismissReview(
                                    repository(), number, request.reviews().get(0), "Outdated"))
                    .isEqualTo(keepsPastReviews());
        }
        assertThat(host().reviews(repository(), request.position()).orElseThrow())
                .extracting(review -> review.state())
                .containsExactly(keepsPastReviews() ? ReviewState.DISMISSED : ReviewState.APPROVED);
    }

    @Test
    void aNewPrefixTakesOverTheGateAndMakesTheOldStatusAnother() {
        GitHost renamed = host(new StatusContext("Policy bot/v1.0"));
        host().protect(repository(), "main");
        host().requireStatus(repository(), "main");
        commit("work", Map.of("a", "x"));
        long number = open("work", "main");

        renamed.requireStatus(repository(), "main");
        if (requiresStatusByName()) {
            host().releaseStatus(repository(), "main");
        }

        assertThat(renamed.statusContext("main")).startsWith("Policy bot/v1.0: ");
        assertThat(renamed.protections(repository()))
                .extracting("name", "gated", "statusFor", "pushes", "allowForcePush")
                .containsExactly(tuple("main", true, "main", HostProtection.Pushes.NOBODY, false));
        assertThat(merges(number)).isFalse();
        post(read(number), renamed.statusContext("main"), State.SUCCESS);
        assertThat(read(number).statuses()).isEqualTo(Map.of(renamed.statusContext("main"), "success"));
        HostMergeRequest seen = renamed.mergeRequest(repository(), number).orElseThrow();
        assertThat(seen.statuses()).isEmpty();
        assertThat(seen.unknown()).doesNotContain(Snapshot.Fact.STATUSES);
        assertThat(merges(number)).isTrue();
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
                .extracting(
                        commit -> commit.sha(),
                        commit -> commit.author().id(),
                        commit -> commit.signature(),
                        commit -> commit.viaWeb())
                .containsExactly(tuple(first, writerId(), null, false), tuple(head, writerId(), null, false));
        assertThat(request.unknown()).doesNotContain(Snapshot.Fact.FILES, Snapshot.Fact.COMMITS, Snapshot.Fact.REVIEWS);
        assertThat(host().openMergeRequests(repository())).containsExactly(number);
        assertThat(host().mergeRequest(repository(), number + 1)).isEmpty();
    }

    @Test
    void aSecondMergeBaseMakesTheFilesUnknownUntilTheBranchIsUpdated() {
        String own = commit("work", Map.of("typo", "1"));
        String other = commit("main", Map.of("guard", "x"));
        String tip = mergeKeepingOurs("main", own);
        mergeKeepingOurs("work", other);
        commit("work", Map.of("more", "2"));
        long number = open("work", "main");

        HostMergeRequest crossed = read(number);
        assertThat(crossed.unknown()).contains(Snapshot.Fact.FILES).doesNotContain(Snapshot.Fact.COMMITS);
        assertThat(crossed.files()).isEmpty();
        assertThat(host().patchId(repository(), crossed)).isEmpty();

        mergeKeepingOurs("work", tip);
        HostMergeRequest updated = read(number);
        assertThat(updated.baseSha()).isEqualTo(tip);
        assertThat(updated.files()).extracting(ChangedFile::path).containsExactlyInAnyOrder("typo", "guard", "more");
    }

    @Test
    void listsReviewsOldestFirstAndShowsADismissal() {
        String head = commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        review(number, ReviewState.COMMENTED);
        review(number, ReviewState.APPROVED);
        assertThat(read(number).reviews())
                .extracting(review -> review.state(), review -> review.sha())
                .isEqualTo(
                        keepsPastReviews()
                                ? List.of(tuple(ReviewState.COMMENTED, head), tuple(ReviewState.APPROVED, head))
                                : List.of(tuple(ReviewState.APPROVED, head)));

        review(number, ReviewState.DISMISSED);
        review(number, ReviewState.CHANGES_REQUESTED);
        assertThat(read(number).reviews())
                .extracting(review -> review.state())
                .isEqualTo(
                        keepsPastReviews()
                                ? List.of(ReviewState.COMMENTED, ReviewState.DISMISSED, ReviewState.CHANGES_REQUESTED)
                                : List.of());
    }

    @Test
    void anApprovalStaysWithTheHeadThatItWasGivenOn() {
        String approved = commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        review(number, ReviewState.APPROVED);
        String id = read(number).reviews().get(0).id();
        commit("work", Map.of("a", "y"));

        assertThat(read(number).reviews())
                .extracting(review -> review.id(), review -> review.sha())
                .containsExactly(tuple(id, approved));
    }

    @Test
    void readsReviewsAloneOnlyWhileNothingElseHasMoved() {
        commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        HostMergeRequest.Position known = read(number).position();
        review(number, ReviewState.APPROVED);

        assertThat(host().reviews(repository(), known).orElseThrow())
                .hasSize(1)
                .isEqualTo(read(number).reviews());

        commit("work", Map.of("a", "y"));
        HostMergeRequest.Position pushed = read(number).position();
        assertThat(host().reviews(repository(), known)).isEmpty();

        assertThat(merges(number)).isTrue();
        assertThat(host().reviews(repository(), pushed)).isEmpty();
    }

    @Test
    void requestsAReviewOnce() {
        commit("work", Map.of("a", "x"));
        long number = open("work", "main");

        host().requestReviews(repository(), number, List.of(reviewer()));
        host().requestReviews(repository(), number, List.of(reviewer()));

        assertThat(requestedReviewers(number)).containsExactly(reviewer().login());
    }

    @Test
    void proposesAFileAndTellsItsMergeFromAPush() {
        String start = host().branch(repository(), "main").orElseThrow().sha();
        String pushed = commit("main", Map.of("direct", "x"));
        long number = host().propose(
                        repository(),
                        new HostProposal(pushed, "proposal", "main", "a/policy.yml", "é", "Title", "Body"))
                .number();
        HostMergeRequest proposed = read(number);
        assertThat(proposed.author().id()).isEqualTo(host().self().id());
        assertThat(text(proposed.headSha(), "a/policy.yml", 10)).contains("é");
        assertThat(merges(number)).isTrue();
        String tip = host().branch(repository(), "main").orElseThrow().sha();

        assertThat(host().landings(repository(), "main", start, tip))
                .extracting(landing -> landing instanceof HostLanding.Push push ? push.sha() : landing)
                .containsExactly(new HostLanding.Merge(number), pushed);
        assertThat(host().landings(repository(), "main", tip, start))
                .singleElement()
                .matches(landing -> landing instanceof HostLanding.Push push && push.forced());
        assertThat(host().reaches(repository(), tip, start)).isTrue();
        assertThat(host().reaches(repository(), start, tip)).isFalse();
        assertThat(host().ancestors(repository(), pushed, 5)).containsExactly(start);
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

        if (requiresStatusByName()) {
            post(head, host().statusContext("other"), State.SUCCESS);
        }
        assertThat(merges(number)).isFalse();
        post(read(number), host().statusContext(rule), State.FAILURE);
        assertThat(merges(number)).isFalse();
        assertThat(mergesByOverride(number)).isFalse();
        post(read(number), host().statusContext(rule), State.SUCCESS);
        assertThat(merges(number)).isTrue();
    }

    @Test
    void findsTheNewestStatusAmongMany() {
        String sha = commit("work", Map.of("a", "x"));
        long number = open("work", "main");
        assertThat(host().status(repository(), sha, read(number).pipeline(), "ours"))
                .isEmpty();
        post(read(number), "ours", State.SUCCESS);
        HostPipeline pipeline = read(number).pipeline();

        host().postStatus(repository(), sha, pipeline, new HostStatus("ours", State.PENDING, "Waiting"));
        HostStatus last = new HostStatus("ours", State.PENDING, "Still waiting " + "x".repeat(9_000));
        host().postStatus(repository(), sha, pipeline, last);
        IntStream.range(0, 51)
                .forEach(i ->
                        host().postStatus(repository(), sha, pipeline, new HostStatus("other" + i, State.ERROR, "")));

        assertThat(host().status(repository(), sha, pipeline, "ours"))
                .contains(new HostStatus.Posted(
                        State.PENDING,
                        host().asShown(last).description(),
                        host().self().id()));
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

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void settingEachPartBackUndoesAllOurWrites(boolean protectedBefore) {
        if (protectedBefore) {
            protectLoosely();
        }
        var before = host().gateSettings(repository(), "main");
        List<HostProtection> rules = host().protections(repository());

        host().protect(repository(), "main");
        host().requireStatus(repository(), "main");
        host().narrowPushes(repository(), "main", /* toItsList= */ true, /* withoutForce= */ true);
        host().restrictPushes(repository(), "main", Set.of());
        host().setBypass(repository(), "main", hasBypassLists() ? List.of(reviewer()) : List.of());
        var gated = host().gateSettings(repository(), "main");
        assertThat(gated).isNotEqualTo(before);
        assertThat(gated.values().stream()
                        .anyMatch(part -> part.containsKey(HostProtection.CHECK + host().statusContext("main"))))
                .isEqualTo(requiresStatusByName());

        for (int i = 0; i < 2; i++) {
            gated.keySet().forEach(part -> host().setGateSettings(repository(), part, before.get(part)));
            assertThat(host().gateSettings(repository(), "main")).isEqualTo(before);
        }
        assertThat(host().protections(repository())).isEqualTo(rules);
    }

    @Test
    void aRuleWithoutABypassListSaysSoAndTakesNobody() {
        protectLoosely();

        assertThat(host().protections(repository())).isNotEmpty().allMatch(rule -> rule.bypassers() == null);
        assertThatThrownBy(() -> host().setBypass(repository(), "main", List.of(reviewer())))
                .isInstanceOfSatisfying(
                        HostException.class, e -> assertThat(e.reason()).isEqualTo(HostException.Reason.REFUSED));
    }

    @Test
    void lacksNoRightAndDeletesABranch() {
        assertThat(host().missingRights(repository().namespace())).isEmpty();
        assertThat(host().missingRights("no-such-namespace"))
                .singleElement()
                .asString()
                .contains("no-such-namespace");

        host().createBranch(
                        repository(),
                        "a/#1",
                        host().branch(repository(), "main").orElseThrow().sha());
        host().deleteBranch(repository(), "a/#1");
        host().deleteBranch(repository(), "a/#1");

        assertThat(host().branches(repository())).extracting(HostBranch::name).containsExactly("main");
    }

    @Test
    void theSolePusherIsWhoPushedWhateverTheCommitsSay() {
        commit("work", Map.of("a", "x"));
        commit("work", Map.of("a", "y"));
        long number = open("work", "main");
        HostMergeRequest own = read(number);
        Tenant.soon()
                .untilAsserted(
                        () -> assertThat(host().solePusher(repository(), own)).contains(writerId()));

        commitInTheWritersName("work");
        String head = commit("work", Map.of("a", "z"));
        // A host records pushes in their order, so it has all of them once it has a later one.
        commit("later", Map.of("b", "x"));
        HostMergeRequest later = read(open("later", "main"));
        Tenant.soon().until(() -> host().solePusher(repository(), later).isPresent());

        HostMergeRequest shared = read(number);
        assertThat(shared.headSha()).isEqualTo(head);
        assertThat(shared.commits()).extracting(commit -> commit.author().id()).containsOnly(writerId());
        assertThat(host().solePusher(repository(), shared)).isEmpty();
        assertThat(host().solePusher(repository(), own)).contains(writerId());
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
        host().postStatus(repository(), sha, null, new HostStatus(context, state, ""));
    }

    protected final void post(HostMergeRequest on, String context, State state) {
        host().postStatus(repository(), on.headSha(), on.pipeline(), new HostStatus(context, state, ""));
    }

    protected final Optional<String> text(String sha, String path, int limit) {
        return host().file(repository(), sha, path, limit).map(bytes -> new String(bytes, UTF_8));
    }
}
