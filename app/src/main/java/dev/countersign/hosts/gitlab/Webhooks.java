package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.Hashes;
import java.net.URI;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A project's webhook to us. A group's would cover all its projects, but takes a paid tier. */
final class Webhooks {
    private static final List<String> EVENTS = List.of(
            "push_events",
            "merge_requests_events",
            "pipeline_events",
            "job_events",
            "note_events",
            "confidential_note_events");
    private static final int MARK_LENGTH = 12;

    private final Api api;

    Webhooks(Api api) {
        this.api = api;
    }

    /** A faulty hook is replaced, which also ends its being disabled. The new one comes first, to miss no event. */
    void watch(HostRepository repository, URI address, String secret) {
        String hooks = Projects.path(repository) + "/hooks";
        List<Json> ours = leadingTo(hooks, address);
        // Always the newest, or two repairs at once would delete each other's.
        String kept = ours.stream()
                .filter(hook -> isSound(hook, secret))
                .max(Comparator.comparingLong(hook -> hook.at("id").number()))
                .map(Json::id)
                .orElseGet(() -> create(hooks, address, secret));
        ours.stream().filter(hook -> !hook.id().equals(kept)).forEach(hook -> delete(hooks, hook));
    }

    void unwatch(HostRepository repository, URI address) {
        String hooks = Projects.path(repository) + "/hooks";
        leadingTo(hooks, address).forEach(hook -> delete(hooks, hook));
    }

    private List<Json> leadingTo(String hooks, URI address) {
        return LinkedPages.whole(api, Call.get(hooks, Need.MAINTAIN), null, Json::id).stream()
                .filter(hook -> hook.at("url").textOrEmpty().equals(address.toString()))
                .toList();
    }

    private void delete(String hooks, Json hook) {
        var unused = api.find(new Call("DELETE", hooks + "/" + hook.id(), Need.MAINTAIN, null));
    }

    /** A GitLab without signing tokens ignores ours, and only then is the secret sent in plain. */
    private String create(String hooks, URI address, String secret) {
        Map<String, Object> settings = new HashMap<>(
                Map.of("url", address.toString(), "name", "Countersign", "enable_ssl_verification", true));
        EVENTS.forEach(event -> settings.put(event, true));
        if (WebhookSecrets.canSign(secret)) {
            settings.put("signing_token", secret);
        }
        Json hook = api.json(new Call("POST", hooks, Need.MAINTAIN, settings));
        // The mark comes last, so that a hook which was left without its secret is not taken for sound.
        Map<String, Object> rest = new HashMap<>(Map.of("url", address.toString(), "description", mark(secret)));
        if (!Fields.isTrue(hook.at("signing_token_present"))) {
            rest.put("token", secret);
        }
        return api.json(new Call("PUT", hooks + "/" + hook.id(), Need.MAINTAIN, rest))
                .id();
    }

    private static boolean isSound(Json hook, String secret) {
        boolean everyBranch = hook.at("push_events_branch_filter").textOrEmpty().isEmpty()
                || hook.at("branch_filter_strategy").textOrEmpty().equals("all_branches");
        boolean hasSecret = hook.at("token_present").isAbsent()
                || hook.at("token_present").flag()
                || Fields.isTrue(hook.at("signing_token_present"));
        return EVENTS.stream().allMatch(event -> Fields.isTrue(hook.at(event)))
                && everyBranch
                && hasSecret
                && Set.of("", "executable").contains(hook.at("alert_status").textOrEmpty())
                && hook.at("custom_webhook_template").textOrEmpty().isEmpty()
                && (!hook.node().has("description")
                        || hook.at("description").textOrEmpty().equals(mark(secret)));
    }

    /** A secret cannot be read back, so the description says which one the hook has. */
    private static String mark(String secret) {
        return "Kept by Countersign. Key " + Hashes.sha256("webhook " + secret).substring(0, MARK_LENGTH);
    }
}
