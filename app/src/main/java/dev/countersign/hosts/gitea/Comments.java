package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Our one comment on a pull request. */
final class Comments {
    private static final String MARKER = "<!-- countersign -->";

    private final Api api;
    private final Accounts accounts;

    Comments(Api api, Accounts accounts) {
        this.api = api;
        this.accounts = accounts;
    }

    String put(HostRepository repository, long number, @Nullable String knownId, String markdown) {
        String issues = Call.path(repository) + "/issues/";
        String thread = issues + number + "/comments";
        String text = MARKER + "\n\n" + markdown;
        // The known comment needs no marker: any writer can edit that out.
        Optional<Json> ours = Optional.ofNullable(knownId)
                .flatMap(id -> api.find(Call.get(issues + "comments/" + Call.encode(id), Need.COMMENT)))
                .filter(comment -> accounts.isSelf(comment.at("user"))
                        && comment.at("pull_request_url").textOrEmpty().endsWith("/" + number))
                .or(() -> search(thread));
        if (ours.isEmpty()) {
            return api.json(new Call("POST", thread, Need.COMMENT, Map.of("body", text)))
                    .id();
        }
        if (!ours.get().at("body").textOrEmpty().equals(text)) {
            api.json(new Call("PATCH", issues + "comments/" + ours.get().id(), Need.COMMENT, Map.of("body", text)));
        }
        return ours.get().id();
    }

    /** Anyone can write the marker, and our account may be a person's too, so it takes both. */
    private Optional<Json> search(String thread) {
        return Lists.unpaged(api, Call.get(thread, Need.COMMENT)).stream()
                .filter(comment ->
                        comment.at("body").textOrEmpty().startsWith(MARKER) && accounts.isSelf(comment.at("user")))
                .findFirst();
    }
}
