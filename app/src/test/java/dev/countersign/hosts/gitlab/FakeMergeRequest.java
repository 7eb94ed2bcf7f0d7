package dev.countersign.hosts.gitlab;

import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A merge request, with its versions, approvals and notes. */
final class FakeMergeRequest {
    record DiffVersion(long id, String head, String base, String start, Instant createdAt) {}

    record Note(long id, Account author, String body, boolean system, Instant createdAt) {}

    final long id;
    final long number;
    final FakeProject target;
    final FakeProject source;
    final String sourceBranch;
    final Account author;
    final Instant createdAt;
    /** Newest first. */
    final List<DiffVersion> versions = new ArrayList<>();

    final Map<Account, Instant> approvals = new LinkedHashMap<>();
    final Map<Long, Note> notes = new LinkedHashMap<>();
    private final FakeSite site;

    List<Account> reviewers = List.of();
    String targetBranch;
    String title = "Change";
    String description = "";
    String state = "opened";
    String head;
    String mergeCommit;
    Account mergedBy;
    FakePipeline headPipeline;
    /** While this is on, a push gets no version. */
    boolean diffLags;

    FakeMergeRequest(Account author, FakeProject source, String sourceBranch, FakeProject target, String targetBranch) {
        this.site = target.site;
        this.id = site.nextId();
        this.number = target.requests.size() + 1L;
        this.author = author;
        this.source = source;
        this.sourceBranch = sourceBranch;
        this.target = target;
        this.targetBranch = targetBranch;
        this.createdAt = site.now();
        target.requests.add(this);
        refresh();
        site.events.mergeRequest(this, "open");
    }

    void pushed() {
        refresh();
        site.events.mergeRequest(this, "update");
    }

    private void refresh() {
        head = source.branches.get(sourceBranch);
        String start = target.branches.get(targetBranch);
        if (!diffLags) {
            versions.add(0, new DiffVersion(site.nextId(), head, target.git.mergeBase(start, head), start, site.now()));
        }
        findHeadPipeline();
    }

    /** Its own pipelines go before the source branch's. With neither for this head, the old one stays. */
    void findHeadPipeline() {
        headPipeline = pipelines()
                .filter(pipeline -> pipeline.subject().equals(head))
                .max(Comparator.comparing((FakePipeline pipeline) -> pipeline.request != null)
                        .thenComparingLong(pipeline -> pipeline.id))
                .orElse(headPipeline);
    }

    Stream<FakePipeline> pipelines() {
        return Stream.of(target, source)
                .distinct()
                .flatMap(project -> project.pipelines.stream())
                .filter(pipeline -> !pipeline.isChild())
                .filter(pipeline -> pipeline.request == null
                        ? pipeline.project.id == source.id && !pipeline.tag && pipeline.ref.equals(sourceBranch)
                        : pipeline.request.id == id);
    }

    Optional<FakePipeline> decidingPipeline() {
        return Optional.ofNullable(headPipeline)
                .filter(pipeline -> pipeline.subject().equals(head));
    }

    void approve(Account who) {
        if (approvals.putIfAbsent(who, site.now()) == null) {
            write(site.nextId(), who, "approved this merge request", /* system= */ true);
            site.events.mergeRequest(this, "approved");
        }
    }

    void unapprove(Account who) {
        if (approvals.remove(who) != null) {
            write(site.nextId(), who, "unapproved this merge request", /* system= */ true);
            site.events.mergeRequest(this, "unapproved");
        }
    }

    /** Adds the note, or changes the one that has this id. */
    Note comment(long noteId, Account who, String text) {
        Note note = write(noteId, who, runQuickActions(who, text), /* system= */ false);
        site.events.note(this, note.body());
        return note;
    }

    /** Returns the text without them. */
    String runQuickActions(Account who, String text) {
        return Pattern.compile("(?m)^(/[a-z_]+)( .*)?$")
                .matcher(text.replace("\r", ""))
                .replaceAll(command -> {
                    site.quickActions.add(command.group());
                    switch (command.group(1)) {
                        case "/approve" -> approve(who);
                        case "/unapprove" -> unapprove(who);
                        case "/merge" -> merge(who);
                        default -> {}
                    }
                    return "";
                })
                .strip();
    }

    /** No role overrides "Pipelines must succeed". */
    boolean merge(Account who) {
        String pipeline = decidingPipeline().map(FakePipeline::status).orElse("none");
        boolean green = pipeline.equals("success") || (pipeline.equals("skipped") && target.skippedWillDo);
        if (!state.equals("opened")
                || isDraft()
                || !target.mayMerge(who, targetBranch)
                || (target.pipelinesMustSucceed && !green)) {
            return false;
        }
        mergeCommit =
                target.git.merge(target.branches.get(targetBranch), head, FakeSite.email(who), /* squash= */ false);
        mergedBy = who;
        state = "merged";
        target.move(who, targetBranch, mergeCommit);
        site.events.mergeRequest(this, "merge");
        return true;
    }

    List<FakeGit.Commit> commits() {
        return target.git.log(versions.get(0).head(), versions.get(0).start());
    }

    boolean isDraft() {
        return title.startsWith("Draft:");
    }

    private Note write(long noteId, Account who, String body, boolean system) {
        Note note = new Note(noteId, who, body, system, site.now());
        notes.put(noteId, note);
        return note;
    }
}
