package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.Refs;
import java.util.Optional;

/** One repository's branches, tags and commits, by name. */
record RepositoryRefs(Api api, HostRepository repository) implements Refs {
    @Override
    public Optional<String> branch(String name) {
        return named("/branches/", name)
                .map(branch -> branch.at("commit").at("id").text());
    }

    @Override
    public Optional<String> tag(String name) {
        return named("/tags/", name).map(tag -> tag.at("commit").at("sha").text());
    }

    @Override
    public Optional<String> commit(String id) {
        return find("/git/commits/" + id + "?stat=false&files=false&verification=false")
                .map(commit -> commit.at("sha").text());
    }

    private Optional<Json> named(String kind, String name) {
        return find(kind + Call.encodeKeepingSlashes(name))
                .filter(found -> found.at("name").text().equals(name));
    }

    private Optional<Json> find(String below) {
        return api.find(Call.get(Call.path(repository) + below, Need.READ_REPOSITORY));
    }
}
