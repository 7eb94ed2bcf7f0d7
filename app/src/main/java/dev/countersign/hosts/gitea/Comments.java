package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.OurComment;
import dev.countersign.platform.http.OutboundResponse;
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

    private String thread() {
        return Call.path(repository) + "/issues/" + number + "/comments";
    }
}
