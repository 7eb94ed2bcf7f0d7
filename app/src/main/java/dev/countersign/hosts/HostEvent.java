package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/**
 * A hint that something changed on the host. No fact is taken from it: facts are read through the API.
 *
 * @param deliveryId the host's id for the delivery, if it sent one
 * @param type the host's name for the event
 */
public record HostEvent(@Nullable String deliveryId, String type, Subject subject) {

    public sealed interface Subject {}

    /** The merge request or its reviews changed. */
    public record MergeRequestChanged(String repositoryId, String namespaceId, long number) implements Subject {}

    /** A branch was pushed to, created or deleted. */
    public record BranchChanged(String repositoryId, String namespaceId, String branch) implements Subject {}

    /** A repository was created or deleted. */
    public record RepositoryChanged(String repositoryId, String namespaceId) implements Subject {}

    public record StatusPosted(String repositoryId, String sha, String context, String senderId) implements Subject {}

    /** Nothing that a decision rests on. */
    public record Ignored() implements Subject {}
}
