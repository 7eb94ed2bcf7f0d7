package dev.countersign.hosts.github;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.rest.Json;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a delivery into what must be read again. */
final class Events {
    private static final String BRANCHES = "refs/heads/";

    /** An action that GitHub adds later is not among these, and so is followed. */
    private static final Set<String> IDLE_ACTIONS = Set.of(
            "assigned",
            "unassigned",
            "review_requested",
            "review_request_removed",
            "milestoned",
            "demilestoned",
            "locked",
            "unlocked",
            "auto_merge_enabled",
            "auto_merge_disabled",
            "enqueued",
            "dequeued");

    private Events() {}

    static HostEvent read(Delivery delivery, Contexts contexts) {
        String type = delivery.header("X-GitHub-Event");
        if (type == null || type.isBlank()) {
            throw new MalformedDeliveryException("The header X-GitHub-Event is missing.", null);
        }
        return new HostEvent(delivery.header("X-GitHub-Delivery"), type, subject(type, delivery.body(), contexts));
    }

    static HostEvent.Subject subject(String type, byte[] bytes, Contexts contexts) {
        Json body = Json.delivery(bytes, "Set the webhook's content type to application/json.");
        Json repository = body.at("repository");
        return switch (type) {
            case "pull_request" ->
                IDLE_ACTIONS.contains(body.at("action").textOrEmpty())
                        ? new HostEvent.Ignored()
                        : new HostEvent.MergeRequestChanged(repository.id(), namespace(body), number(body));
            // The reviews alone do not show who edited one.
            case "pull_request_review" ->
                body.at("action").textOrEmpty().equals("edited")
                        ? new HostEvent.MergeRequestChanged(repository.id(), namespace(body), number(body))
                        : new HostEvent.ReviewsChanged(repository.id(), namespace(body), number(body));
            case "issue_comment" ->
                body.at("issue").at("pull_request").isAbsent()
                        ? new HostEvent.Ignored()
                        : new HostEvent.CommentChanged(
                                repository.id(),
                                namespace(body),
                                body.at("issue").at("number").number(),
                                writing(body));
            case "push" -> {
                String ref = body.at("ref").text();
                yield ref.startsWith(BRANCHES)
                        ? branch(body, ref.substring(BRANCHES.length()))
                        : new HostEvent.Ignored();
            }
            case "create", "delete" ->
                body.at("ref_type").text().equals("branch")
                        ? branch(body, body.at("ref").text())
                        : new HostEvent.Ignored();
            case "repository",
                    "branch_protection_rule",
                    "branch_protection_configuration",
                    "repository_ruleset",
                    "member",
                    "custom_property_values",
                    "team_add" ->
                repository.isAbsent()
                        ? new HostEvent.NamespaceChanged(namespace(body))
                        : new HostEvent.RepositoryChanged(repository.id(), namespace(body));
            case "membership",
                    "team",
                    "organization",
                    "installation",
                    "installation_repositories",
                    "installation_target" -> new HostEvent.NamespaceChanged(namespace(body));
            case "status" -> status(body, contexts);
            case "check_run", "workflow_run" ->
                new HostEvent.ChecksChanged(
                        repository.id(), body.at(type).at("head_sha").text(), null);
            case "merge_group" -> new HostEvent.MergeQueueChanged(repository.id(), namespace(body));
            default -> new HostEvent.Ignored();
        };
    }

    private static HostEvent.Subject status(Json body, Contexts contexts) {
        String repository = body.at("repository").id();
        String sha = body.at("sha").text();
        String context = body.at("context").textOrEmpty();
        return contexts.isOurs(context)
                ? new HostEvent.StatusPosted(repository, sha, contexts.respelled(context), senderId(body.at("sender")))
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

    private static HostEvent.Subject branch(Json body, String name) {
        return MergeQueues.isItsBranch(name)
                ? new HostEvent.Ignored()
                : new HostEvent.BranchChanged(body.at("repository").id(), namespace(body), name);
    }

    private static String senderId(Json sender) {
        return sender.isAbsent() ? Accounts.GHOST.id() : sender.id();
    }

    private static long number(Json body) {
        return body.at("pull_request").at("number").number();
    }

    private static @Nullable String namespace(Json body) {
        return Stream.of(
                        body.at("repository").at("owner"),
                        body.at("organization"),
                        body.at("installation").at("account"),
                        body.at("account"))
                .filter(account -> !account.at("id").isAbsent())
                .map(Json::id)
                .findFirst()
                .orElse(null);
    }
}
