package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** An organization's webhook to us. */
final class Webhooks {
    // "pull_request" stands for all its sub-events, reviews included. Comments are named so that their loss is noticed.
    private static final List<String> EVENTS =
            List.of("pull_request", "pull_request_comment", "push", "create", "delete", "repository");

    private final Api api;
    private final Dialect dialect;
    private final List<String> events;

    Webhooks(Api api, Dialect dialect) {
        this.api = api;
        this.dialect = dialect;
        this.events = dialect.deliversStatuses()
                ? Stream.concat(EVENTS.stream(), Stream.of("status")).toList()
                : EVENTS;
    }

    boolean isInstalled(String organization, URI address) {
        return Lists.paged(
                        api,
                        Call.get(Organizations.path(organization) + "/hooks", Need.MANAGE_HOOKS),
                        Function.identity(),
                        Json::id)
                .stream()
                .anyMatch(hook -> hook.at("config").at("url").textOrEmpty().equals(address.toString())
                        && hook.at("active").flag()
                        && hook.at("events").texts().containsAll(events));
    }

    /** A secret cannot be read back, so the hook is replaced; the new one comes first, to miss no event. */
    void install(String organization, URI address, String secret) {
        String hooks = Organizations.path(organization) + "/hooks";
        String type = dialect.product().toLowerCase(Locale.ROOT);
        var config = Map.of("url", address.toString(), "content_type", "json", "secret", secret);
        Call create = new Call(
                "POST",
                hooks,
                Need.MANAGE_HOOKS,
                Map.of("type", type, "active", true, "events", events, "config", config));
        Json created = api.json(create);
        // Gitea drops an event that it does not know, and says nothing.
        if (!created.at("events").texts().containsAll(events)) {
            delete(hooks, created);
            throw HostException.refused(create + " did not keep all of the events " + events + ". Upgrade "
                    + dialect.product() + ", or check that the host is not "
                    + dialect.other().product() + ".");
        }
        for (Json hook : Lists.paged(api, Call.get(hooks, Need.MANAGE_HOOKS), Function.identity(), Json::id)) {
            // Only older ones, or two installations at once would delete each other's.
            if (hook.at("id").number() < created.at("id").number()
                    && hook.at("config").at("url").textOrEmpty().equals(address.toString())) {
                delete(hooks, hook);
            }
        }
    }

    void remove(String organization, URI address) {
        String hooks = Organizations.path(organization) + "/hooks";
        Lists.paged(api, Call.get(hooks, Need.MANAGE_HOOKS), Function.identity(), Json::id).stream()
                .filter(hook -> hook.at("config").at("url").textOrEmpty().equals(address.toString()))
                .forEach(hook -> delete(hooks, hook));
    }

    private void delete(String hooks, Json hook) {
        var unused = api.find(new Call("DELETE", hooks + "/" + hook.id(), Need.MANAGE_HOOKS, null));
    }
}
