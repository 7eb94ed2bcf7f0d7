package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gitea's users, and the one that the token belongs to. */
final class Accounts {
    /** Gitea's stand-in for every deleted account. */
    static final HostAccount GHOST = new HostAccount("-1", "Ghost", "Ghost");

    private final Api api;
    private volatile @Nullable String ownId;

    /** @param ownId null for a credential that is not stored yet */
    Accounts(Api api, @Nullable String ownId) {
        this.api = api;
        this.ownId = ownId;
    }

    Json self() {
        return api.json(Call.get("/user", Need.READ_USER));
    }

    boolean isSelf(Json user) {
        String id = ownId;
        if (id == null) {
            id = self().id();
            ownId = id;
        }
        return orGhost(user).id().equals(id);
    }

    Optional<HostAccount> named(String login) {
        return api.find(Call.get("/users/" + Call.encode(login), Need.READ_USER))
                .flatMap(Accounts::real);
    }

    static HostAccount read(Json user) {
        String login = user.at("login").text();
        String name = user.at("full_name").textOrEmpty();
        return new HostAccount(user.id(), login, name.isBlank() ? login : name);
    }

    /** Empty for no one, for a deleted account and for Gitea's built-in ones, whose ids are not positive. */
    static Optional<HostAccount> real(Json user) {
        return user.isAbsent() || user.at("id").number() <= 0 ? Optional.empty() : Optional.of(read(user));
    }

    static HostAccount orGhost(Json user) {
        return user.isAbsent() ? GHOST : read(user);
    }
}
