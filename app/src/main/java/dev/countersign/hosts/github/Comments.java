package dev.countersign.hosts.github;

import dev.countersign.hosts.HostTexts;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.OurComment;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/** The comments on one pull request. */
record Comments(Repo repo, long number, Accounts accounts) implements OurComment.Comments {
    private static final int MAX_LENGTH = 65_536;

    @Override
    public boolean edit(String id, String text) {
        return repo.api()
                .find(repo.call("PATCH", "/issues/comments/" + Call.encode(id), Need.PULL_REQUESTS, body(text)))
                .isPresent();
    }

    @Override
    public Optional<String> find(Predicate<String> text) {
        return repo.list(thread(), Need.PULL_REQUESTS, Json::id).stream()
                .filter(comment -> text.test(comment.at("body").textOrEmpty()) && accounts.isSelf(comment.at("user")))
                .map(Json::id)
                .findFirst();
    }

    @Override
    public String add(String text) {
        return repo.write("POST", thread(), Need.PULL_REQUESTS, body(text)).id();
    }

    private String thread() {
        return "/issues/" + number + "/comments";
    }

    private static Map<String, String> body(String text) {
        return Map.of("body", HostTexts.shorten(text, MAX_LENGTH));
    }
}
