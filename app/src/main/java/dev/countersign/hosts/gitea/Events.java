package dev.countersign.hosts.gitea;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Json;
import org.jspecify.annotations.Nullable;

/** Turns a delivery into what must be read again. */
final class Events {
    private static final String BRANCHES = "refs/heads/";

    private Events() {}

    static HostEvent read(Dialect dialect, Delivery delivery, StatusContext ours) {
        // The header "Event" is too coarse: it calls a review "pull_request_comment".
        String type = delivery.header(dialect.header("Event-Type"));
        if (type == null || type.isBlank()) {
            throw new MalformedDeliveryException("The header " + dialect.header("Event-Type") + " is missing.", null);
        }
        return new HostEvent(
                delivery.header(dialect.header("Delivery")), type, subject(dialect, type, delivery.body(), ours));
    }

    static HostEvent.Subject subject(Dialect dialect, String type, byte[] bytes, StatusContext ours) {
        Json body = Json.delivery(bytes, "Send it as a " + dialect.product() + " webhook of type application/json.");
        Json repository = body.at("repository");
        return switch (type) {
            case "pull_request", "pull_request_sync", "pull_request_label" ->
                new HostEvent.MergeRequestChanged(
                        repository.id(), repository.at("owner").id(), number(body));
            // A request is no fact, but asking again changes the flags of that person's review.
            case "pull_request_review_request",
                    "pull_request_review_approved",
                    "pull_request_review_rejected",
                    "pull_request_review_comment" ->
                new HostEvent.ReviewsChanged(
                        repository.id(), repository.at("owner").id(), number(body));
            // An issue's comments have the type "issue_comment".
            case "pull_request_comment" ->
                new HostEvent.CommentChanged(
                        repository.id(),
                        repository.at("owner").id(),
                        body.at("issue").at("number").number(),
                        writing(body));
            case "push" -> {
                String ref = body.at("ref").text();
                yield ref.startsWith(BRANCHES)
                        ? branch(repository, ref.substring(BRANCHES.length()))
                        : new HostEvent.Ignored();
            }
            case "create", "delete" ->
                body.at("ref_type").text().equals("branch")
                        ? branch(repository, body.at("ref").text())
                        : new HostEvent.Ignored();
            case "repository" ->
                new HostEvent.RepositoryChanged(
                        repository.id(), repository.at("owner").id());
            case "status" -> status(body, ours);
            default -> new HostEvent.Ignored();
        };
    }

    private static HostEvent.Subject status(Json body, StatusContext ours) {
        String repository = body.at("repository").id();
        String sha = body.at("sha").text();
        String context = body.at("context").textOrEmpty();
        return ours.isOurs(context)
                ? new HostEvent.StatusPosted(
                        repository, sha, context, body.at("sender").id())
                : new HostEvent.ChecksChanged(repository, sha, null);
    }

    private static HostEvent.@Nullable Writing writing(Json body) {
        Json comment = body.at("comment");
        return HostEvent.Writing.Kind.of(body.at("action").text())
                .map(kind -> new HostEvent.Writing(
                        comment.id(),
                        Accounts.orGhost(comment.at("user")),
                        Accounts.orGhost(body.at("sender")),
                        comment.at("body").textOrEmpty(),
                        kind,
                        comment.at("updated_at").instant()))
                .orElse(null);
    }

    private static long number(Json body) {
        return body.at("pull_request").at("number").number();
    }

    private static HostEvent.Subject branch(Json repository, String name) {
        return new HostEvent.BranchChanged(
                repository.id(), repository.at("owner").id(), name);
    }
}
