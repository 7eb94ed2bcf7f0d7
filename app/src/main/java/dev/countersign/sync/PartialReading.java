package dev.countersign.sync;

import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.Comment;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** Reads only the reviews or the comments of a merge request, when events have told of nothing else. */
record PartialReading(HostSession session, HostMergeRequestsRecord row, MergeRequest known) {

    /** Returns what stores them. Empty if more may have changed, so that it has to be read whole. */
    static Optional<Consumer<Tx>> read(HostSession session, Backlog.Item item, HostMergeRequestsRecord row) {
        boolean reviews = row.getReviewsWanted() > item.done();
        boolean comments = row.getCommentsWanted() > item.done() && row.getFollowsComments();
        Optional<PartialReading> reading = session.read(tx -> MergeRequests.find(tx, row.getProjectId(), row.getIid())
                .filter(MergeRequest::isOpen)
                .filter(found -> {
                    List<Snapshot.Fact> unknown = MergeRequests.facts(tx, found).unknown();
                    return !unknown.contains(Snapshot.Fact.REVIEWS)
                            && !(comments && unknown.contains(Snapshot.Fact.COMMENTS));
                })
                .map(found -> new PartialReading(session, row, found)));
        Optional<Consumer<Tx>> nothing = Optional.of(tx -> {});
        return reading.flatMap(it -> (reviews ? it.reviews() : nothing)
                .flatMap(first -> (comments ? it.comments() : nothing).map(first::andThen)));
    }

    private Optional<Consumer<Tx>> reviews() {
        UUID project = known.projectKey();
        return reviewsOnHost().filter(reviews -> !isAnyReworded(reviews)).map(reviews -> {
            session.write(tx -> MirroredRepositories.confirm(tx, project, /* same= */ true));
            Map<String, UUID> users = session.users(
                    reviews.stream().map(HostMergeRequest.Review::reviewer).toList());
            return tx -> new MirroredFacts(tx, Namespaces.project(tx, project), Optional.of(known), users)
                    .storeReviews(known, reviews, /* placedByTime= */ false);
        });
    }

    private Optional<Consumer<Tx>> comments() {
        UUID project = known.projectKey();
        return session.repository(project)
                .flatMap(repository ->
                        MirroredComments.read(session, repository, project, known.number(), /* withReviews= */ false))
                .filter(comments -> !comments.mayTouchReviews())
                .map(comments -> tx -> comments.store(
                        tx,
                        Namespaces.project(tx, project),
                        known,
                        Comment.Setting.since(Optional.of(known), known, known)));
    }

    /** Only a whole reading learns who edited a review. */
    private boolean isAnyReworded(List<HostMergeRequest.Review> reviews) {
        Map<String, String> texts =
                row.getFollowsComments() ? session.read(tx -> Reviews.textsOnHost(tx, known)) : Map.of();
        return reviews.stream()
                .anyMatch(review -> texts.containsKey(review.id())
                        && !Inputs.storable(review.body()).equals(texts.get(review.id())));
    }

    private Optional<List<HostMergeRequest.Review>> reviewsOnHost() {
        HostRepository repository = session.read(tx -> MirroredRepositories.lastKnown(tx, known.projectKey()));
        var position = new HostMergeRequest.Position(
                known.number(),
                known.headSha(),
                known.targetBranch(),
                MirroredPipelines.read(row.getPipeline()),
                row.getHeadSince());
        try {
            return session.host().reviews(repository, position);
        } catch (HostException e) {
            // The repository may have another name by now, which a whole reading finds.
            e.rethrowUnlessRefused();
            return Optional.empty();
        }
    }
}
