package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.OurComment;
import dev.countersign.platform.http.OutboundResponse;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The comments on one merge request. */
record Notes(Api api, Accounts accounts, String mergeRequestPath) implements OurComment.Comments {
    private static final Pattern COMMAND = Pattern.compile("(?m)^/");

    /** GitLab runs a line that starts with a slash as a command, with our account's rights. Escaped, it looks the same. */
    static String withoutQuickActions(String markdown) {
        return COMMAND.matcher(markdown).replaceAll("\\\\/");
    }

    static List<Json> oldestFirst(Api api, String mergeRequestPath) {
        Call call = Call.get(mergeRequestPath + "/notes?order_by=created_at&sort=asc", Need.READ);
        return LinkedPages.whole(api, call, null, Json::id);
    }

    @Override
    public boolean edit(String id, String text) {
        Call call = write("PUT", "/notes/" + Call.encode(id), text);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        if (api.isNotFound(response) || response.status() == 403) {
            return false;
        }
        api.checked(call, response);
        return true;
    }

    @Override
    public Optional<String> find(Predicate<String> text) {
        return oldestFirst(api, mergeRequestPath).stream()
                .filter(note -> !Fields.isTrue(note.at("system"))
                        && text.test(note.at("body").textOrEmpty())
                        && Accounts.orGhost(note.at("author")).id().equals(accounts.ownId()))
                .map(Json::id)
                .findFirst();
    }

    @Override
    public String add(String text) {
        return api.json(write("POST", "/notes", text)).id();
    }

    private Call write(String method, String below, String text) {
        return new Call(method, mergeRequestPath + below, Need.READ, Map.of("body", withoutQuickActions(text)));
    }
}
