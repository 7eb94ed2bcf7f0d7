package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;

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
        HostDiscussion discussion, Map<String, List<HostEvent.Writing>> writings, Map<String, UUID> users) {

    /** Empty if the host cannot give them all. */
    static Optional<MirroredComments> read(HostSession session, HostRepository repository, UUID project, long number) {
        Map<String, List<HostEvent.Writing>> writings = session.read(tx -> CommentWritings.of(tx, project, number));
        return session.host().discussion(repository, number).map(discussion -> {
            List<HostAccount> accounts = new ArrayList<>();
            writings.values()
                    .forEach(all -> all.forEach(each -> accounts.addAll(List.of(each.writer(), each.sender()))));
            discussion.comments().forEach(comment -> accounts.add(comment.writer()));
            Stream.concat(
                            discussion.comments().stream().map(HostComment::edit),
                            discussion.reviewEdits().values().stream())
                    .filter(Objects::nonNull)
                    .map(HostEdit::editor)
                    .filter(Objects::nonNull)
                    .forEach(accounts::add);
            // A delivery has the login of its day, which must not replace a newer one.
            return new MirroredComments(discussion, writings, session.usersKeepingLogins(accounts));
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
                .filter(row -> governance.hasBotFileFor(row.value2()))
                .map(row -> row.value1())
                .toList();
    }

    /** Returns whether any changed. */
    boolean store(Tx tx, Project project, MergeRequest mergeRequest, Comment.Setting setting) {
        Map<String, Comment> known = Comments.of(tx, mergeRequest, /* ofReviews= */ false);
        Map<String, Comment.Sighting> sightings = new LinkedHashMap<>();
        discussion.comments().forEach(comment -> sightings.put(comment.id(), present(comment)));
        known.forEach((id, comment) -> sightings.computeIfAbsent(
                id, any -> deleted(id, comment.userKey(), comment.body(), comment.createdAt())));
        writings.forEach((id, all) -> sightings.computeIfAbsent(
                id,
                any -> deleted(
                        id,
                        user(all.get(0).writer()),
                        Inputs.storable(all.get(0).body()),
                        micros(all.get(0).at()))));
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
            if (edit != null) {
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
