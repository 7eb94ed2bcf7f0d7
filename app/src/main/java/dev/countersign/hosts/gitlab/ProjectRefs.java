package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.Refs;
import dev.countersign.platform.http.OutboundResponse;
import java.util.Optional;

/** One project's branches, tags and commits, by name. */
record ProjectRefs(Api api, HostRepository repository) implements Refs {
    @Override
    public Optional<String> branch(String name) {
        return find("branches/" + Call.encode(name), "Branch").flatMap(ProjectRefs::target);
    }

    @Override
    public Optional<String> tag(String name) {
        return find("tags/" + Call.encode(name), "Tag").flatMap(ProjectRefs::target);
    }

    @Override
    public Optional<String> commit(String id) {
        return find("commits/" + id + "?stats=false", "Commit")
                .map(commit -> commit.at("id").text());
    }

    /** A tag need not be of a commit. */
    private static Optional<String> target(Json ref) {
        return Fields.present(ref.at("commit")).map(commit -> commit.at("id").text());
    }

    /** Only the answer's words tell a missing name from a project that we can no longer see. */
    private Optional<Json> find(String below, String kind) {
        Call call = Call.get(Projects.path(repository) + "/repository/" + below, Need.READ);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        return api.isNotFound(response) && api.explanation(response).contains(kind)
                ? Optional.empty()
                : Optional.of(api.json(call, response));
    }
}
