package dev.countersign.hosts.gitlab;

import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A merge request, with its versions, approvals and notes. */
final class FakeMergeRequest {
    record DiffVersion(long id, String head, String base, String start, Instant createdAt) {}

    record Note(long id, Account author, String body, boolean system, Instant createdAt) {}

    record Edit(Account by, Instant at) {}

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
    final Map<Long, Edit> edits = new HashMap<>();
    /** Those on a line of the diff, which the lists of notes have too. */
    final Set<Long> lineNotes = new HashSet<>();
    /** Those on one of its commits, which GraphQL lists too. */
    final List<Note> commitNotes = new ArrayList<>();

    private final FakeSite site;

    List<Account> reviewers = List.of();
    String targetBranch;
    String title = "Change";
    String description = "";
    String state = "opened";
    String head;
    String mergeCommit;
    Account mergedBy;
    Instant mergedAt;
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

    void setReviewers(Account who, List<Account> next) {
        List<String> parts = new ArrayList<>();
        next.stream()
                .filter(user -> !reviewers.contains(user))
                .forEach(user -> parts.add("requested review from @" + user.login()));
        reviewers.stream()
                .filter(user -> !next.contains(user))
                .forEach(user -> parts.add("removed review request for @" + user.login()));
        reviewers = next;
        if (!parts.isEmpty()) {
            write(site.nextId(), who, String.join(" and ", parts), /* system= */ true);
            site.events.mergeRequest(this, "update");
        }
    }

    /** Adds the note, or changes the one that has this id. */
    Note comment(long noteId, Account who, String text) {
        Note note = write(noteId, who, runQuickActions(who, text), /* system= */ false);
        site.events.note(this, note);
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
        mergedAt = site.now();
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
        Note old = notes.get(noteId);
        if (old != null) {
            edits.put(noteId, new Edit(who, site.now()));
        }
        Note note = old == null
                ? new Note(noteId, who, body, system, site.now())
                : new Note(noteId, old.author(), body, system, old.createdAt());
        notes.put(noteId, note);
        return note;
    }
}
