package dev.countersign.hosts.rest;

import dev.countersign.hosts.HostBudget;
import java.util.List;
import java.util.Map;

/** How one host's API wants to be called, under one credential. */
public interface Manners {
    /** Such as "Gitea", for messages. */
    String product();

    /** What a call's path follows. */
    String root();

    /** What the host counts these calls by, where one connection has several. */
    default String account() {
        return "";
    }

    /** The value of {@code Authorization}, as "scheme secret", or empty for none. Getting it may take a call of its own. */
    String authorization();

    /** The other headers of every call. */
    default Map<String, String> headers() {
        return Map.of("Accept", "application/json");
    }

    /** After a 401: drops a short-lived token, and returns whether a new one is worth a second try. */
    default boolean renew() {
        return false;
    }

    /** The limits that the call counts against. */
    default List<HostBudget.Limit> limits(Call call) {
        return List.of();
    }

    /** Follows the report of a 401. */
    default String whenUnauthenticated() {
        return "The token is wrong or was revoked.";
    }
}
