package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEdit;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.OurComment;
import dev.countersign.platform.http.OutboundResponse;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The comments on one pull request. */
record Comments(Api api, Accounts accounts, HostRepository repository, long number) implements OurComment.Comments {
    @Override
    public boolean edit(String id, String text) {
        String path = Call.path(repository) + "/issues/comments/" + Call.encode(id);
        Call call = new Call("PATCH", path, Need.COMMENT, Map.of("body", text));
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        if (response.status() == 403 || response.status() == 404) {
            return false;
        }
        // 204 is for an entry of the timeline that has no text, which shares its ids with comments.
        return api.checked(call, response).status() != 204;
    }

    @Override
    public Optional<String> find(Predicate<String> text) {
        return Lists.unpaged(api, Call.get(thread(), Need.COMMENT)).stream()
                .filter(comment -> text.test(comment.at("body").textOrEmpty()) && accounts.isSelf(comment.at("user")))
                .findFirst()
                .map(Json::id);
    }

    @Override
    public String add(String text) {
        return api.json(new Call("POST", thread(), Need.COMMENT, Map.of("body", text)))
                .id();
    }

    /** An edit of a review changes only its entry in the timeline, which is what the page shows. */
    Optional<Map<String, HostComment>> reviewCopies() {
        return Lists.tryUnpaged(api, Call.get(Call.path(repository) + "/issues/" + number + "/timeline", Need.COMMENT))
                .map(all -> all.stream()
                        .filter(entry -> entry.at("type").textOrEmpty().equals("review") && isWrittenHere(entry))
                        .collect(toMap(
                                entry -> Long.toString(entry.at("review_id").number()),
                                Comments::read,
                                (ofItsDraft, submitted) -> submitted)));
    }

    Optional<HostDiscussion> discussion() {
        return Lists.tryUnpaged(api, Call.get(thread(), Need.COMMENT))
                .map(all -> new HostDiscussion(
                        all.stream()
                                .filter(comment -> isWrittenHere(comment) && !accounts.isSelf(comment.at("user")))
                                .map(Comments::read)
                                .sorted(Comparator.comparing(HostComment::at)
                                        .thenComparingLong(comment -> Long.parseLong(comment.id())))
                                .toList(),
                        Map.of()));
    }

    /** A migrated comment is filed under whoever ran the migration. */
    private static boolean isWrittenHere(Json comment) {
        return Accounts.real(comment.at("user")).isPresent()
                && comment.at("original_author").textOrEmpty().isEmpty();
    }

    private static HostComment read(Json comment) {
        Instant created = comment.at("created_at").instant();
        Instant updated = comment.at("updated_at").instant();
        return new HostComment(
                comment.id(),
                Accounts.read(comment.at("user")),
                comment.at("body").textOrEmpty(),
                created,
                updated.equals(created) ? null : new HostEdit(updated, null));
    }

    private String thread() {
        return Call.path(repository) + "/issues/" + number + "/comments";
    }
}
