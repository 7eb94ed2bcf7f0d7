package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEdit;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.Comment;
import dev.countersign.mergerequests.Comments;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A merge request's comments as the host has them, put together with what deliveries have said of who changed them.
 *
 * @param writings read before the host was asked, so that a comment which they know and the host does not is deleted
 * @param users by the id of each account
 */
record MirroredComments(
        HostDiscussion discussion,
        Map<String, HostComment> reviewCopies,
        Map<String, List<HostEvent.Writing>> writings,
        Map<String, UUID> users) {

    /** Empty if the host cannot give them all. */
    static Optional<MirroredComments> read(
            HostSession session, HostRepository repository, UUID project, long number, boolean withReviews) {
        Map<String, List<HostEvent.Writing>> writings = session.read(tx -> CommentWritings.of(tx, project, number));
        Optional<Map<String, HostComment>> copies =
                withReviews ? session.host().reviewCopies(repository, number) : Optional.of(Map.of());
        return copies.flatMap(any -> session.host().discussion(repository, number))
                .map(discussion -> {
                    List<HostAccount> accounts = new ArrayList<>();
                    copies.orElseThrow().values().forEach(copy -> accounts.add(copy.writer()));
                    writings.values()
                            .forEach(
                                    all -> all.forEach(each -> accounts.addAll(List.of(each.writer(), each.sender()))));
                    discussion.comments().forEach(comment -> accounts.add(comment.writer()));
                    Stream.concat(
                                    discussion.comments().stream().map(HostComment::edit),
                                    discussion.reviewEdits().values().stream())
                            .filter(Objects::nonNull)
                            .map(HostEdit::editor)
                            .filter(Objects::nonNull)
                            .forEach(accounts::add);
                    // A delivery has the login of its day, which must not replace a newer one.
                    return new MirroredComments(
                            discussion, copies.orElseThrow(), writings, session.usersKeepingLogins(accounts));
                });
    }

    /** The open merge requests that a policy-bot file has come to decide, and whose comments we have not read. */
    static List<Long> lacking(Tx tx, UUID project, Governance governance) {
        return tx
                .sql()
                .select(MERGE_REQUESTS.IID, MERGE_REQUESTS.TARGET_BRANCH)
                .from(MERGE_REQUESTS)
                .join(HOST_MERGE_REQUESTS)
                .on(
                        HOST_MERGE_REQUESTS.PROJECT_ID.eq(MERGE_REQUESTS.PROJECT_ID),
                        HOST_MERGE_REQUESTS.IID.eq(MERGE_REQUESTS.IID))
                .where(
                        MERGE_REQUESTS.PROJECT_ID.eq(project),
                        MergeRequests.OPEN,
                        HOST_MERGE_REQUESTS.FOLLOWS_COMMENTS.isFalse())
                .fetch()
                .stream()
                .filter(row -> governance.hasFileFor(row.value2()))
                .map(row -> row.value1())
                .toList();
    }

    /** Whether a delivery has told of editing something that is not among the comments, as the text of a review is not. */
    boolean mayTouchReviews() {
        Set<String> listed = discussion.comments().stream().map(HostComment::id).collect(toSet());
        return writings.entrySet().stream()
                .anyMatch(each -> !listed.contains(each.getKey())
                        && each.getValue().stream().allMatch(one -> one.is(HostEvent.Writing.Kind.EDITED)));
    }

    /** Returns whether any changed. */
    boolean store(Tx tx, Project project, MergeRequest mergeRequest, Comment.Setting setting) {
        Map<String, Comment> known = Comments.of(tx, mergeRequest, /* ofReviews= */ false);
        Map<String, Comment.Sighting> sightings = new LinkedHashMap<>();
        discussion.comments().forEach(comment -> sightings.put(comment.id(), present(comment)));
        known.forEach((id, comment) -> sightings.computeIfAbsent(
                id, any -> deleted(id, comment.userKey(), comment.body(), comment.createdAt())));
        // Someone may have deleted it before we could read it.
        writings.forEach((id, all) -> {
            HostEvent.Writing first = all.get(0);
            if (first.is(HostEvent.Writing.Kind.CREATED)
                    && all.stream().anyMatch(each -> each.is(HostEvent.Writing.Kind.DELETED))) {
                sightings.putIfAbsent(
                        id, deleted(id, user(first.writer()), Inputs.storable(first.body()), micros(first.at())));
            }
        });
        List<Comment> changed =
                Comments.mirror(tx, mergeRequest, /* ofReviews= */ false, List.copyOf(sightings.values()), setting);
        changed.stream()
                .filter(comment -> writingsOf(comment.externalId()).allMatch(HostEvent.Writing::byWriter))
                .forEach(comment -> Comments.auditMeddling(tx, mergeRequest.reference(project), comment));
        return !changed.isEmpty();
    }

    /** Call it before the reviews are stored, while we still have the text that an edit replaced. */
    void storeReviewTexts(
            Tx tx,
            Project project,
            MergeRequest mergeRequest,
            List<HostMergeRequest.Review> reviews,
            Map<String, UUID> reviewers) {
        Map<String, Comment> edited = Comments.of(tx, mergeRequest, /* ofReviews= */ true);
        Map<String, String> texts = Reviews.textsOnHost(tx, mergeRequest);
        List<Comment.Sighting> sightings = new ArrayList<>();
        for (HostMergeRequest.Review review : reviews) {
            HostEdit edit = discussion.reviewEdits().get(review.id());
            Comment.Sighting copy = Optional.ofNullable(reviewCopies.get(review.id()))
                    .map(this::present)
                    .orElse(null);
            if (copy != null && (copy.editedAt() != null || !copy.body().equals(Inputs.storable(review.body())))) {
                sightings.add(new Comment.Sighting(
                        review.id(),
                        copy.userKey(),
                        copy.body(),
                        copy.createdAt(),
                        requireNonNullElse(copy.editedAt(), copy.createdAt()),
                        /* deleted= */ false,
                        copy.changedBy(),
                        requireNonNullElse(copy.writersText(), Inputs.storable(review.body()))));
            } else if (edit != null) {
                String body = Inputs.storable(review.body());
                String earlier = edited.containsKey(review.id()) || body.equals(texts.get(review.id()))
                        ? null
                        : texts.get(review.id());
                sightings.add(new Comment.Sighting(
                        review.id(),
                        requireNonNull(reviewers.get(review.reviewer().id())),
                        body,
                        micros(review.at()),
                        micros(edit.at()),
                        /* deleted= */ false,
                        edit.editor() == null ? null : user(edit.editor()),
                        earlier));
            }
        }
        Comments.mirror(
                        tx,
                        mergeRequest,
                        /* ofReviews= */ true,
                        sightings,
                        new Comment.Setting(null, null, mergeRequest.targetBranch()))
                .stream()
                // Whoever changed a copy is known from a delivery, and was audited with that.
                .filter(text -> !reviewCopies.containsKey(text.externalId()))
                .forEach(text -> Comments.auditMeddling(tx, mergeRequest.reference(project), text));
    }

    private Comment.Sighting present(HostComment comment) {
        HostEdit edit = comment.edit();
        Instant changedAt = edit == null ? comment.at() : edit.at();
        // Times are to the second, so an edit in the second of the writing shows only in the deliveries.
        boolean edited = edit != null
                || writingsOf(comment.id())
                        .anyMatch(each -> !each.is(HostEvent.Writing.Kind.CREATED)
                                || !each.body().equals(comment.body()));
        Optional<HostAccount> editor = Optional.ofNullable(edit)
                .map(HostEdit::editor)
                .or(() -> actor(writingsOf(comment.id())
                        .filter(each -> each.is(HostEvent.Writing.Kind.EDITED))
                        .filter(each ->
                                each.at().equals(changedAt) && each.body().equals(comment.body()))));
        return new Comment.Sighting(
                comment.id(),
                user(comment.writer()),
                Inputs.storable(comment.body()),
                micros(comment.at()),
                edited ? micros(changedAt) : null,
                /* deleted= */ false,
                editor.map(this::user).orElse(null),
                writersText(comment.id()));
    }

    private Comment.Sighting deleted(String id, UUID writer, String body, Instant at) {
        UUID by = actor(writingsOf(id).filter(each -> each.is(HostEvent.Writing.Kind.DELETED)))
                .map(this::user)
                .orElse(null);
        return new Comment.Sighting(id, writer, body, at, null, /* deleted= */ true, by, writersText(id));
    }

    /** The writer only if nobody else fits too. */
    private static Optional<HostAccount> actor(Stream<HostEvent.Writing> fitting) {
        return fitting.min(Comparator.comparing(HostEvent.Writing::byWriter)).map(HostEvent.Writing::sender);
    }

    private @Nullable String writersText(String id) {
        return writingsOf(id)
                .filter(each -> each.byWriter() && !each.is(HostEvent.Writing.Kind.DELETED))
                .reduce((older, newer) -> newer)
                .map(last -> Inputs.storable(last.body()))
                .orElse(null);
    }

    private Stream<HostEvent.Writing> writingsOf(String id) {
        return writings.getOrDefault(id, List.of()).stream();
    }

    private UUID user(HostAccount account) {
        return requireNonNull(users.get(account.id()));
    }

    private static Instant micros(Instant time) {
        return time.truncatedTo(ChronoUnit.MICROS);
    }
}
