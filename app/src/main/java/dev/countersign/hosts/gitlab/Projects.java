package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** A project's own settings and people. */
final class Projects {
    /** What GitLab calls the first branch unless told otherwise. An empty project may have no default. */
    private static final String FIRST_BRANCH = "main";

    private final Api api;
    private final Members members;

    Projects(Api api, Members members) {
        this.api = api;
        this.members = members;
    }

    static String path(String id) {
        return "/projects/" + Call.encode(id);
    }

    static String path(HostRepository repository) {
        return path(repository.id());
    }

    static HostRepository read(Json project) {
        String branch = project.at("default_branch").textOrEmpty();
        return new HostRepository(
                project.id(),
                project.at("namespace").id(),
                project.at("namespace").at("full_path").text(),
                project.at("path").text(),
                branch.isEmpty() ? FIRST_BRANCH : branch,
                Fields.isTrue(project.at("archived")));
    }

    Optional<HostRepository> find(String id) {
        return api.find(Call.get(path(id), Need.READ)).map(Projects::read);
    }

    Json settings(HostRepository repository) {
        return api.json(Call.get(path(repository), Need.READ));
    }

    Json change(HostRepository repository, Map<String, ?> settings) {
        return api.json(new Call("PUT", path(repository), Need.MAINTAIN, settings));
    }

    /** Where its pipelines are defined. */
    String ciFile(HostRepository repository) {
        String file = settings(repository).at("ci_config_path").textOrEmpty();
        return file.isEmpty() ? ".gitlab-ci.yml" : file;
    }

    HostAccess access(HostRepository repository) {
        Map<HostAccount, HostAccess.Level> levels = new HashMap<>();
        members.roles(path(repository) + "/members/all")
                .forEach((account, role) -> Roles.onCode(role).ifPresent(level -> levels.put(account, level)));
        return new HostAccess(Map.of(), levels);
    }
}
