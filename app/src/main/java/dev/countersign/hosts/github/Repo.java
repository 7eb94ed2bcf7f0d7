package dev.countersign.hosts.github;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One repository's part of the API, as its installation. Paths follow the repository's own. */
record Repo(HostRepository repository, Api api, Contexts contexts) {
    Call get(String below, Need need) {
        return Call.get(Call.path(repository) + below, need);
    }

    Call call(String method, String below, Need need, @Nullable Object body) {
        return new Call(method, Call.path(repository) + below, need, body);
    }

    Json read(String below, Need need) {
        return api.json(get(below, need));
    }

    Optional<Json> find(String below, Need need) {
        return api.find(get(below, need));
    }

    Json write(String method, String below, Need need, Object body) {
        return api.json(call(method, below, need, body));
    }

    void delete(String below, Need need) {
        api.succeed(call("DELETE", below, need, null), Api.MAX_ANSWER_BYTES);
    }

    List<Json> list(String below, Need need, Function<Json, ?> key) {
        return LinkedPages.whole(api, get(below, need), null, key);
    }

    /** A list that comes with its length. Empty unless the two agree. */
    Optional<List<Json>> counted(String below, Need need, String field, int maxItems) {
        Map<String, Json> items = new LinkedHashMap<>();
        for (int page = 1; ; page++) {
            Json answer = api.json(get(below, need).with("per_page=" + LinkedPages.PAGE_SIZE + "&page=" + page));
            long total = answer.at("total_count").number();
            int before = items.size();
            answer.at(field).list().forEach(item -> items.put(item.id(), item));
            if (items.size() >= total || items.size() == before || total > maxItems) {
                return items.size() == total ? Optional.of(List.copyOf(items.values())) : Optional.empty();
            }
        }
    }

    /** The commit at a branch, and never at a tag of that name. */
    Optional<String> tip(String branch) {
        return find("/git/ref/heads/" + Call.encodeKeepingSlashes(branch), Need.CONTENTS)
                .map(ref -> ref.at("object").at("sha").text());
    }

    String fullName() {
        return repository.fullName();
    }
}
