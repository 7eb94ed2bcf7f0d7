package dev.countersign.hosts.gitea;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds out what a token lacks. A token cannot read its own scopes, but Gitea checks them before it looks for the target. */
record Rights(Api api) {
    /** A name has to start with a letter or a digit, so a write aimed at this one changes nothing. */
    private static final String NOBODY = "-";

    private static final String NOWHERE = "/repos/" + NOBODY + "/" + NOBODY;

    private record Probe(String scope, String use, Call call) {}

    private static final List<Probe> PROBES = List.of(
            new Probe("read:user", "to read accounts", Call.get("/user", Need.READ_USER)),
            new Probe(
                    "write:organization",
                    "for teams and the webhook",
                    new Call("DELETE", Organizations.path(NOBODY) + "/hooks/0", Need.MANAGE_HOOKS, null)),
            new Probe(
                    "write:repository",
                    "for branch rules and statuses",
                    new Call("PATCH", NOWHERE + "/branch_protections/" + NOBODY, Need.ADMINISTER_REPOSITORY, Map.of())),
            new Probe(
                    "write:issue",
                    "for comments on pull requests",
                    new Call("PATCH", NOWHERE + "/issues/comments/0", Need.COMMENT, Map.of())));

    List<String> missing(String organization) {
        List<String> missing = new ArrayList<>();
        for (Probe probe : PROBES) {
            if (ask(probe.call()).status() == 403) {
                missing.add("The token lacks the scope " + probe.scope() + ", which is needed " + probe.use() + ".");
            }
        }
        standingIn(organization).ifPresent(missing::add);
        return missing;
    }

    /** Only an owner, or a site administrator, may list the webhooks. */
    private Optional<String> standingIn(String organization) {
        String path = Organizations.path(organization);
        if (ask(Call.get(path, Need.READ_ORGANIZATION)).status() != 200) {
            return Optional.of(
                    api.product() + " has no organization " + organization + ", or the token cannot see it.");
        }
        OutboundResponse hooks = ask(Call.get(path + "/hooks?limit=1", Need.MANAGE_HOOKS));
        return hooks.status() == 200
                ? Optional.empty()
                : Optional.of("The token's account has to be in the Owners team of " + organization
                        + " and manage its webhooks, which " + api.product() + " refuses (" + api.explanation(hooks)
                        + ").");
    }

    /** Throws for any failure but the two that answer the question. */
    private OutboundResponse ask(Call call) {
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        return response.status() == 403 || api.isNotFound(response) ? response : api.checked(call, response);
    }
}
