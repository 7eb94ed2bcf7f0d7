package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import org.jspecify.annotations.Nullable;

/** GitLab's users, and the one that the token belongs to. */
final class Accounts {
    /** For what has lost its author. No account has this id. */
    static final HostAccount GHOST = new HostAccount("-1", "ghost", "Ghost User");

    private final Api api;
    private volatile @Nullable String ownId;

    Accounts(Api api, @Nullable String ownId) {
        this.api = api;
        this.ownId = ownId;
    }

    HostAccount self() {
        HostAccount self = read(api.json(Call.get("/user", Need.TOKEN)));
        ownId = self.id();
        return self;
    }

    String ownId() {
        String known = ownId;
        return known == null ? self().id() : known;
    }

    static HostAccount read(Json user) {
        return read(user.id(), user);
    }

    static HostAccount read(String id, Json user) {
        String login = user.at("username").text();
        String name = user.at("name").textOrEmpty();
        return new HostAccount(id, login, name.isBlank() ? login : name);
    }

    static HostAccount orGhost(Json user) {
        return user.isAbsent() ? GHOST : read(user);
    }
}
