package dev.countersign.hosts.github;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** GitHub's users, and the bot that the App acts as. */
final class Accounts {
    /** Stands in for every deleted account. */
    static final HostAccount GHOST = new HostAccount("-1", "ghost", "ghost");

    private final GitHubApp app;
    private final AppCache cache;
    private final @Nullable String knownId;

    Accounts(GitHubApp app, AppCache cache, @Nullable String knownId) {
        this.app = app;
        this.cache = cache;
        this.knownId = knownId;
    }

    HostAccount self() {
        Json own = app.asApp().json(Call.get("/app", Need.APP));
        String login = own.at("slug").text() + "[bot]";
        String id = rememberedId().orElseGet(() -> botId(login));
        cache.botIds.put(app.key(""), id);
        return new HostAccount(id, login, own.at("name").text());
    }

    boolean isSelf(Json user) {
        return orGhost(user).id().equals(ownId());
    }

    String ownId() {
        return rememberedId().orElseGet(() -> self().id());
    }

    static HostAccount read(Json user) {
        String login = user.at("login").text();
        String name = user.at("name").textOrEmpty();
        return new HostAccount(user.id(), login, name.isBlank() ? login : name);
    }

    /** GitHub writes "no one" as null, as an empty object or as its ghost. */
    static Optional<HostAccount> real(Json user) {
        return user.at("id").isAbsent() || user.at("login").textOrEmpty().equals(GHOST.login())
                ? Optional.empty()
                : Optional.of(read(user));
    }

    static HostAccount orGhost(Json user) {
        return real(user).orElse(GHOST);
    }

    private Optional<String> rememberedId() {
        return Optional.ofNullable(knownId).or(() -> Optional.ofNullable(cache.botIds.getIfPresent(app.key(""))));
    }

    /** The App's own token cannot read users, and its bot's id is not the App's. */
    private String botId(String login) {
        Call call = Call.get("/users/" + Call.encode(login), Need.METADATA);
        Optional<Installation> any =
                app.installations().stream().filter(each -> !each.suspended()).findFirst();
        if (any.isPresent()) {
            return app.on(any.get().account()).json(call).id();
        }
        Api api = app.anonymously();
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        if (response.status() / 100 == 4) {
            throw HostException.refused(
                    "This GitHub does not show " + login + " to visitors. Install the App on an organization first.");
        }
        return api.json(call, response).id();
    }
}
