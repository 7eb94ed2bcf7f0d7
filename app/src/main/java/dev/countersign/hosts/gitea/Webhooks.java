package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** An organization's webhook to us. */
final class Webhooks {
    // "pull_request" stands for all its sub-events, reviews included.
    private static final List<String> EVENTS =
            List.of("pull_request", "push", "create", "delete", "repository", "status");

    private final Api api;

    Webhooks(Api api) {
        this.api = api;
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
                        && hook.at("events").texts().containsAll(EVENTS));
    }

    /** A secret cannot be read back, so the hook is replaced; the new one comes first, to miss no event. */
    void install(String organization, URI address, String secret) {
        String hooks = Organizations.path(organization) + "/hooks";
        var config = Map.of("url", address.toString(), "content_type", "json", "secret", secret);
        Call create = new Call(
                "POST",
                hooks,
                Need.MANAGE_HOOKS,
                Map.of("type", "gitea", "active", true, "events", EVENTS, "config", config));
        Json created = api.json(create);
        // Gitea drops an event that it does not know, and says nothing.
        if (!created.at("events").texts().containsAll(EVENTS)) {
            delete(hooks, created);
            throw new HostException(
                    HostException.Reason.REFUSED,
                    create + " did not keep all of the events " + EVENTS + ". Upgrade Gitea to 1.25 or later.",
                    null);
        }
        for (Json hook : Lists.paged(api, Call.get(hooks, Need.MANAGE_HOOKS), Function.identity(), Json::id)) {
            // Only older ones, or two installations at once would delete each other's.
            if (hook.at("id").number() < created.at("id").number()
                    && hook.at("config").at("url").textOrEmpty().equals(address.toString())) {
                delete(hooks, hook);
            }
        }
    }

    private void delete(String hooks, Json hook) {
        var unused = api.find(new Call("DELETE", hooks + "/" + hook.id(), Need.MANAGE_HOOKS, null));
    }
}
