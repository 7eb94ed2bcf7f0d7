package dev.countersign.hosts;

import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A hint that something changed on the host. Facts are read through the API, but for a {@link Writing}. A subject's
 * {@code namespaceId} is null where the delivery does not say.
 *
 * @param deliveryId the host's id for the delivery, the same when it is sent again; null if it sent none
 * @param type the host's name for the event
 */
public record HostEvent(@Nullable String deliveryId, String type, Subject subject) {
    public sealed interface Subject {}

    /** Anything about the merge request may have changed. */
    public record MergeRequestChanged(
            String repositoryId, @Nullable String namespaceId, long number) implements Subject {}

    /** Only its reviews have. */
    public record ReviewsChanged(
            String repositoryId, @Nullable String namespaceId, long number) implements Subject {}

    /**
     * A comment on the merge request was created, edited or deleted. It may be one that {@link GitHost#discussion} leaves
     * out, such as our own.
     *
     * @param writing null where the delivery does not say who acted
     */
    public record CommentChanged(
            String repositoryId,
            @Nullable String namespaceId,
            long number,
            @Nullable Writing writing) implements Subject {}

    /**
     * What a delivery says of a comment that was created, edited or deleted. On Gitea nothing else names an editor.
     *
     * @param sender who did that
     * @param at the time of the comment's last edit as {@link GitHost#discussion} gives it, or else of its writing
     */
    public record Writing(
            String commentId, HostAccount writer, HostAccount sender, String body, Kind kind, Instant at) {

        public enum Kind {
            CREATED,
            EDITED,
            DELETED;

            /** By a delivery's {@code action}, as GitHub and Gitea spell it. */
            public static Optional<Kind> of(String action) {
                return Stream.of(values())
                        .filter(kind -> kind.name().equalsIgnoreCase(action))
                        .findFirst();
            }
        }

        public boolean byWriter() {
            return sender.id().equals(writer.id());
        }

        public boolean is(Kind wanted) {
            return kind == wanted;
        }
    }

    /** A branch was pushed to, created or deleted. */
    public record BranchChanged(
            String repositoryId, @Nullable String namespaceId, String branch) implements Subject {}

    /** A repository was created, moved or deleted, or its settings, protection or people changed. */
    public record RepositoryChanged(
            String repositoryId, @Nullable String namespaceId) implements Subject {}

    /** Its people, teams, subgroups or rules changed, or what we may see of it. Null stands for any namespace. */
    public record NamespaceChanged(@Nullable String namespaceId) implements Subject {}

    public record StatusPosted(String repositoryId, String sha, String context, String senderId) implements Subject {}

    /**
     * Someone else's status, check, workflow or job on a commit changed.
     *
     * @param number the merge request, where {@code sha} may be a merge commit that CI made for it
     */
    public record ChecksChanged(
            String repositoryId, String sha, @Nullable Long number) implements Subject {}

    /**
     * A pipeline that can hold our status was created or changed, perhaps by that very status.
     *
     * @param number as for {@link ChecksChanged}
     * @param green whether it now lets a merge through
     */
    public record PipelineChanged(
            String repositoryId, String sha, @Nullable Long number, String pipelineId, boolean green)
            implements Subject {}

    /** A merge queue has made or dropped a group. */
    public record MergeQueueChanged(
            String repositoryId, @Nullable String namespaceId) implements Subject {}

    /** Nothing that a decision rests on. */
    public record Ignored() implements Subject {}
}
