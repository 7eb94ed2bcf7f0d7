package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.http.OutboundResponse;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A project's branches. GitLab does not say which rule protects one, so that is worked out from the rules. */
final class Branches {
    private final Api api;
    private final Protections protections;

    Branches(Api api, Protections protections) {
        this.api = api;
        this.protections = protections;
    }

    List<HostBranch> all(HostRepository repository) {
        List<Json> branches = LinkedPages.whole(
                api,
                Call.get(path(repository), Need.READ),
                null,
                branch -> branch.at("name").text());
        Rules rules = protections.rules(repository);
        return branches.stream().map(branch -> read(branch, rules)).toList();
    }

    Optional<HostBranch> find(HostRepository repository, String name) {
        Call call = Call.get(path(repository) + "/" + Call.encode(name), Need.READ);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        // A project that we can no longer see has not lost its branch.
        if (api.isNotFound(response) && api.explanation(response).contains("Branch")) {
            return Optional.empty();
        }
        return Optional.of(read(api.json(call, response), protections.rules(repository)));
    }

    void create(HostRepository repository, String name, String sha) {
        api.json(new Call("POST", path(repository), Need.WRITE, Map.of("branch", name, "ref", sha)));
    }

    void delete(HostRepository repository, String name) {
        if (find(repository, name).isPresent()) {
            api.succeed(
                    new Call("DELETE", path(repository) + "/" + Call.encode(name), Need.WRITE, null),
                    Api.MAX_ANSWER_BYTES);
        }
    }

    private static HostBranch read(Json branch, Rules rules) {
        String name = branch.at("name").text();
        return new HostBranch(
                name, branch.at("commit").at("id").text(), rules.nameFor(name).orElse(null));
    }

    private static String path(HostRepository repository) {
        return Projects.path(repository) + "/repository/branches";
    }
}
