package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.Refs;
import dev.countersign.platform.http.OutboundResponse;
import java.util.Optional;

/** One repository's branches, tags and commits, by name. */
record RepositoryRefs(Repo repo) implements Refs {
    /** A tag can be of a tag. */
    private static final int MAX_DEPTH = 10;

    @Override
    public Optional<String> branch(String name) {
        return ref("heads/" + name).map(object -> object.at("sha").text());
    }

    @Override
    public Optional<String> tag(String name) {
        return ref("tags/" + name)
                .map(this::peeled)
                .filter(object -> object.at("type").text().equals("commit"))
                .map(object -> object.at("sha").text());
    }

    /** The list, since the call for one commit works out its diff, and the one for the Git object wants a whole id. */
    @Override
    public Optional<String> commit(String id) {
        return find("/commits?per_page=1&sha=" + id)
                .flatMap(log -> log.list().stream().findFirst())
                .map(commit -> commit.at("sha").text());
    }

    private Json peeled(Json tagged) {
        Json object = tagged;
        for (int depth = 0; object.at("type").text().equals("tag"); depth++) {
            if (depth == MAX_DEPTH) {
                throw HostException.refused(
                        "A tag in " + repo.fullName() + " leads through over " + MAX_DEPTH + " other tags.");
            }
            object = repo.read("/git/tags/" + Call.encode(object.at("sha").text()), Need.CONTENTS)
                    .at("object");
        }
        return object;
    }

    private Optional<Json> ref(String name) {
        return find("/git/ref/" + Call.encodeKeepingSlashes(name)).map(ref -> ref.at("object"));
    }

    /** An empty repository answers 409. */
    private Optional<Json> find(String below) {
        Api api = repo.api();
        Call call = repo.get(below, Need.CONTENTS);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        return response.status() == 409 || api.isNotFound(response)
                ? Optional.empty()
                : Optional.of(api.json(call, response));
    }
}
