package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.platform.http.OutboundResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Creates and changes one rule, without a moment in which its branches have none. */
final class RuleWriter {
    private final Api api;

    RuleWriter(Api api) {
        this.api = api;
    }

    static String path(HostRepository repository) {
        return Projects.path(repository) + "/protected_branches";
    }

    /** A conflict means that it is there, perhaps from a try whose answer was lost. */
    void create(HostRepository repository, Rule rule) {
        insist(new Call("POST", path(repository), Need.MAINTAIN, rule.settings()), 409);
    }

    void delete(HostRepository repository, Rule rule) {
        insist(new Call("DELETE", path(repository, rule), Need.MAINTAIN, null), 404);
    }

    /** The Free tier accepts a change of who may push and ignores it, so there the rule has to be made anew. */
    void change(HostRepository repository, Rule rule, Rule wanted, Rules others) {
        Rule patched =
                Rule.read(api.json(new Call("PATCH", path(repository, rule), Need.MAINTAIN, patch(rule, wanted))));
        if (took(rule.push(), wanted.push(), patched.push())
                && took(rule.merge(), wanted.merge(), patched.merge())
                && patched.force() == wanted.force()) {
            return;
        }
        Rule cover = Rule.coverFor(rule.name());
        boolean taken = others.names().contains(cover.name());
        create(repository, cover);
        try {
            delete(repository, rule);
        } catch (HostException e) {
            // Only a refusal shows that the rule is still there.
            if (e.reason() == HostException.Reason.REFUSED && !taken) {
                delete(repository, cover);
            }
            throw e;
        }
        try {
            create(repository, wanted);
        } catch (HostException e) {
            throw new HostException(
                    e.reason(),
                    e.getMessage() + " Until the rule '" + rule.name() + "' is back, '" + cover.name()
                            + "' protects its branches.",
                    e.retryAfter(),
                    e);
        }
        if (!taken) {
            delete(repository, cover);
        }
    }

    /** Whether the list has nobody who is not wanted, and everyone who was to be added. */
    private static boolean took(List<Grant> before, List<Grant> wanted, List<Grant> after) {
        return Grant.beyond(after, wanted).isEmpty()
                && Grant.beyond(Grant.beyond(wanted, before), after).isEmpty();
    }

    private static Map<String, Object> patch(Rule rule, Rule wanted) {
        Map<String, Object> patch = new HashMap<>(Map.of("allow_force_push", wanted.force()));
        Map.of(
                        "allowed_to_push",
                        edits(rule.push(), wanted.push()),
                        "allowed_to_merge",
                        edits(rule.merge(), wanted.merge()))
                .forEach((field, edits) -> {
                    if (!edits.isEmpty()) {
                        patch.put(field, edits);
                    }
                });
        if (rule.codeOwners() != wanted.codeOwners()) {
            patch.put("code_owner_approval_required", wanted.codeOwners());
        }
        return patch;
    }

    private static List<Map<String, Object>> edits(List<Grant> now, List<Grant> wanted) {
        return Stream.concat(
                        Grant.beyond(now, wanted).stream()
                                .flatMap(grant -> Stream.ofNullable(grant.id()))
                                .map(id -> Map.<String, Object>of("id", Long.parseLong(id), "_destroy", true)),
                        Grant.beyond(wanted, now).stream()
                                .map(grant -> Map.<String, Object>of(grant.kind(), grant.value())))
                .toList();
    }

    private void insist(Call call, int statusWhenDone) {
        for (int attempt = 0; ; attempt++) {
            Patience.before(attempt);
            try {
                OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
                if (response.status() != statusWhenDone
                        || api.explanation(response).isEmpty()) {
                    api.checked(call, response);
                }
                return;
            } catch (HostException e) {
                if (e.reason() != HostException.Reason.UNAVAILABLE || attempt + 1 == Patience.ATTEMPTS) {
                    throw e;
                }
            }
        }
    }

    private static String path(HostRepository repository, Rule rule) {
        return path(repository) + "/" + Call.encode(rule.name());
    }
}
