package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.function.Consumer;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Turns a delivery into work. It asks for something to be read again, and keeps who changed a comment, so repeated and late ones are harmless. */
final class HostEvents {
    enum Outcome {
        ROUTED,
        IGNORED,
        UNKNOWN_TARGET
    }

    /** The summary says in words what the delivery asked for. */
    record Routing(Outcome outcome, String summary) {}

    private static final Routing IGNORED = new Routing(Outcome.IGNORED, "No decision rests on it.");

    private final ReadRequests reads;
    private final Publications publications;
    private final Tx tx;
    private final HostConnection connection;

    HostEvents(ReadRequests reads, Publications publications, Tx tx, HostConnection connection) {
        this.reads = reads;
        this.publications = publications;
        this.tx = tx;
        this.connection = connection;
    }

    Routing route(HostEvent.Subject subject) {
        if (connection.released()) {
            return new Routing(Outcome.IGNORED, "The connection has been released.");
        }
        if (subject instanceof HostEvent.MergeRequestChanged changed) {
            return in(
                    changed.repositoryId(),
                    changed.namespaceId(),
                    "Merge request " + changed.number(),
                    project -> announce(project, changed.number(), ReadRequests.Part.WHOLE));
        } else if (subject instanceof HostEvent.ReviewsChanged changed) {
            return in(
                    changed.repositoryId(),
                    changed.namespaceId(),
                    "The reviews of merge request " + changed.number(),
                    project -> announce(project, changed.number(), ReadRequests.Part.REVIEWS));
        } else if (subject instanceof HostEvent.CommentChanged changed) {
            return followComment(changed);
        } else if (subject instanceof HostEvent.BranchChanged changed) {
            return in(changed.repositoryId(), changed.namespaceId(), "The branches", this::readRepository);
        } else if (subject instanceof HostEvent.RepositoryChanged changed) {
            Routing routing = in(changed.repositoryId(), changed.namespaceId(), "The settings", project -> {
                AccessMirror.outdate(tx, HOST_REPOSITORIES.ID.eq(project));
                readRepository(project);
            });
            // It may be new in any of them, or have a name now that the import takes.
            return routing.outcome() != Outcome.ROUTED
                            && (changed.namespaceId() == null || routing.outcome() == Outcome.IGNORED)
                    ? readNamespace(changed.namespaceId(), /* withRepositories= */ false)
                    : routing;
        } else if (subject instanceof HostEvent.NamespaceChanged changed) {
            return readNamespace(changed.namespaceId(), /* withRepositories= */ true);
        } else if (subject instanceof HostEvent.MergeQueueChanged changed) {
            return in(
                    changed.repositoryId(),
                    changed.namespaceId(),
                    "The merge queue",
                    project -> publications.wantQueue(tx, project));
        } else if (subject instanceof HostEvent.ChecksChanged changed) {
            return in(changed.repositoryId(), null, "The checks of a commit", project -> readChecks(project, changed));
        } else if (subject instanceof HostEvent.PipelineChanged changed) {
            return in(changed.repositoryId(), null, "A pipeline", project -> followPipeline(project, changed));
        } else if (subject instanceof HostEvent.StatusPosted posted
                && connection.settings().statusContext().isOurs(posted.context())
                && !posted.senderId().equals(connection.accountId())) {
            return in(
                    posted.repositoryId(),
                    null,
                    "Our status, posted by someone else, on a commit",
                    project -> publications.lookSoon(tx, project, Inputs.storable(posted.sha())));
        }
        return IGNORED;
    }

    /** For a repository that we do not know, has its namespace read, which finds it and all that is in it. */
    private Routing in(String repositoryId, @Nullable String namespaceId, String what, Consumer<UUID> work) {
        Optional<MirroredRepositories.Name> row = MirroredRepositories.nameOf(tx, connection.key(), repositoryId);
        if (row.isEmpty() && ImportPatterns.leaveOut(tx, connection.key(), repositoryId)) {
            return new Routing(Outcome.IGNORED, "It is about a repository that the import leaves out.");
        }
        if (row.isEmpty()) {
            return namespaceId == null
                    ? new Routing(Outcome.UNKNOWN_TARGET, "It is about a repository that has not been imported.")
                    : readNamespace(namespaceId, /* withRepositories= */ false);
        }
        work.accept(row.get().project());
        return new Routing(
                Outcome.ROUTED,
                what + " of " + row.get().namespace() + "/" + row.get().name() + ".");
    }

    private Routing readNamespace(@Nullable String id, boolean withRepositories) {
        Condition named = id == null
                ? DSL.noCondition()
                : HOST_NAMESPACES
                        .EXTERNAL_ID
                        .eq(Inputs.storable(id))
                        .or(HOST_NAMESPACES.ID.in(DSL.select(HOST_SUBGROUPS.HOST_NAMESPACE_ID)
                                .from(HOST_SUBGROUPS)
                                .where(HOST_SUBGROUPS.EXTERNAL_ID.eq(Inputs.storable(id)))));
        Map<UUID, String> found = tx.sql()
                .fetch(HOST_NAMESPACES, HOST_NAMESPACES.CONNECTION_ID.eq(connection.key()), named)
                .intoMap(HOST_NAMESPACES.ID, HOST_NAMESPACES.NAME);
        if (found.isEmpty()) {
            return new Routing(Outcome.UNKNOWN_TARGET, "It is about a namespace that has not been imported.");
        }
        reads.namespaces(tx, HOST_NAMESPACES.ID.in(found.keySet()));
        if (withRepositories) {
            Condition inThem = HOST_REPOSITORIES.HOST_NAMESPACE_ID.in(found.keySet());
            AccessMirror.outdate(tx, inThem);
            Backlog.REPOSITORIES_TO_READ.pollNow(tx, inThem);
        }
        return new Routing(
                Outcome.ROUTED,
                "The people and repositories of " + (id == null ? "every namespace" : String.join(", ", found.values()))
                        + ".");
    }

    /** Who changed a comment is kept even while no policy reads comments, since the host may never tell it again. */
    private Routing followComment(HostEvent.CommentChanged changed) {
        HostEvent.Writing writing = changed.writing();
        Optional<UUID> project = MirroredRepositories.nameOf(tx, connection.key(), changed.repositoryId())
                .map(MirroredRepositories.Name::project);
        if (project.isEmpty() || (writing != null && writing.writer().id().equals(connection.accountId()))) {
            return IGNORED;
        }
        tx.lock(project.get());
        HostMergeRequestsRecord row =
                tx.sql().fetchOne(HOST_MERGE_REQUESTS, ReadRequests.rowOf(project.get(), changed.number()));
        // A reading that is owed may be the first with comments, and may have passed this one by.
        boolean followed = row != null && (row.getFollowsComments() || row.getDone() < row.getWholeWanted());
        if (writing != null && (followed || !writing.is(HostEvent.Writing.Kind.CREATED))) {
            CommentWritings.add(tx, project.get(), changed.number(), writing);
        }
        return followed
                ? in(
                        changed.repositoryId(),
                        null,
                        "The comments of merge request " + changed.number(),
                        key -> announce(key, changed.number(), ReadRequests.Part.COMMENTS))
                : IGNORED;
    }

    private void readRepository(UUID project) {
        reads.repositories(tx, HOST_REPOSITORIES.ID.eq(project));
    }

    private void announce(UUID project, long number, ReadRequests.Part part) {
        reads.announced(tx, connection.key(), project, number, part);
    }

    private void readChecks(UUID project, HostEvent.ChecksChanged changed) {
        Set<String> commits = new TreeSet<>(List.of(Inputs.storable(changed.sha())));
        for (MergeRequest mergeRequest : about(project, changed.sha(), changed.number())) {
            announce(project, mergeRequest.number(), ReadRequests.Part.WHOLE);
            commits.add(mergeRequest.headSha());
        }
        commits.forEach(sha -> reads.runsAgain(tx, project, sha));
    }

    /** Our own status changes its pipeline, so a known one matters only if it has turned green without our pass. */
    private void followPipeline(UUID project, HostEvent.PipelineChanged changed) {
        Set<String> suspect = new TreeSet<>();
        for (MergeRequest mergeRequest : about(project, changed.sha(), changed.number())) {
            HostPipeline known = MirroredPipelines.of(tx, mergeRequest);
            if (known == null || !changed.pipelineId().equals(known.id())) {
                announce(project, mergeRequest.number(), ReadRequests.Part.WHOLE);
            } else if (changed.green()
                    && !tx.sql()
                            .fetchExists(
                                    PUBLICATIONS,
                                    PUBLICATIONS.ID.eq(mergeRequest.key()),
                                    PUBLICATIONS.SHOWS_PASS.isTrue())) {
                suspect.add(mergeRequest.headSha());
            }
        }
        suspect.forEach(sha -> publications.lookSoon(tx, project, sha));
    }

    private List<MergeRequest> about(UUID project, String sha, @Nullable Long number) {
        Condition which = MERGE_REQUESTS
                .HEAD_SHA
                .eq(Inputs.storable(sha))
                .or(number == null ? DSL.noCondition() : MERGE_REQUESTS.IID.eq(number));
        return MergeRequests.all(tx, DSL.and(MERGE_REQUESTS.PROJECT_ID.eq(project), MergeRequests.OPEN, which));
    }
}
