package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Optional;

/** Catches a connection of the wrong kind when it is made. What stays in doubt here is settled by the first {@link Rule}. */
final class KindCheck {
    private KindCheck() {}

    /** Only Forgejo's accounts have pronouns. That costs no request but could change, so the version has to agree. */
    static void require(Dialect expected, Api api, Json account) {
        Dialect suspected = account.at("pronouns").isAbsent() ? Dialect.GITEA : Dialect.FORGEJO;
        if (suspected != expected && byVersion(api).equals(Optional.of(suspected))) {
            throw expected.wrongKind();
        }
    }

    /** Such as "1.25.5", or Forgejo's "15.0.0+gitea-1.22.0". A site's own build can have any other. */
    private static Optional<Dialect> byVersion(Api api) {
        String version;
        try {
            version =
                    api.json(Call.get("/version", Need.READ_USER)).at("version").text();
        } catch (HostException notTold) {
            return Optional.empty();
        }
        if (version.contains("+gitea-")) {
            return Optional.of(Dialect.FORGEJO);
        }
        return version.startsWith("1.") ? Optional.of(Dialect.GITEA) : Optional.empty();
    }
}
