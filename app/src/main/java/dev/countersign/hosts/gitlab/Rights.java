package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.List;

/** Finds out what a token lacks. */
record Rights(Api api, Groups groups) {
    List<String> missing(String group) {
        List<String> missing = new ArrayList<>();
        List<String> scopes = scopes();
        if (!scopes.contains("api")) {
            missing.add("The token lacks the scope api.");
        }
        if (scopes.contains("api") || scopes.contains("read_api")) {
            groups.obstacle(group).ifPresent(missing::add);
        }
        return missing;
    }

    /** A group's and a service account's tokens count as personal ones here. */
    private List<String> scopes() {
        Call call = Call.get("/personal_access_tokens/self", Need.TOKEN);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        return response.status() == 403 && api.explanation(response).equals("insufficient_scope")
                ? List.of()
                : api.json(call, response).at("scopes").texts();
    }
}
