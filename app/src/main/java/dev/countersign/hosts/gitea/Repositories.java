package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccess.Level;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A repository, who may use it, and its branches. */
final class Repositories {
    private static final int MAX_REFUSAL_BYTES = 64 * 1024;

    private final Api api;

    Repositories(Api api) {
        this.api = api;
    }

    static HostRepository read(Json repository) {
        Json owner = repository.at("owner");
        return new HostRepository(
                repository.id(),
                owner.id(),
                owner.at("login").text(),
                repository.at("name").text(),
                repository.at("default_branch").textOrEmpty(),
                repository.at("archived").flag());
    }

    Optional<HostRepository> find(String id) {
        return api.find(Call.get("/repositories/" + Call.encode(id), Need.READ_REPOSITORY))
                .map(Repositories::read);
    }

    /** Fails unless the repository is still under this name: a "not found" below it means nothing otherwise. */
    Json confirm(HostRepository repository) {
        Call call = Call.get(Call.path(repository), Need.READ_REPOSITORY);
        Json found = api.json(call);
        if (!found.id().equals(repository.id())) {
            throw HostException.refused(call + " now gives another repository.");
        }
        return found;
    }

    void renameBranch(HostRepository repository, String branch, String name) {
        api.succeed(
                new Call(
                        "PATCH",
                        Call.path(repository) + "/branches/" + Call.encodeKeepingSlashes(branch),
                        Need.ADMINISTER_REPOSITORY,
                        Map.of("name", name)),
                MAX_REFUSAL_BYTES);
    }

    void createBranch(HostRepository repository, String name, String sha) {
        api.json(new Call(
                "POST",
                Call.path(repository) + "/branches",
                Need.ADMINISTER_REPOSITORY,
                Map.of("new_branch_name", name, "old_ref_name", sha)));
    }

    void deleteBranch(HostRepository repository, String name) {
        if (branch(repository, name).isPresent()) {
            String path = Call.path(repository) + "/branches/" + Call.encodeKeepingSlashes(name);
            api.succeed(new Call("DELETE", path, Need.WRITE_CODE, null), MAX_REFUSAL_BYTES);
        }
    }

    HostRepository setDefaultBranch(HostRepository repository, String branch) {
        return read(api.json(new Call(
                "PATCH", Call.path(repository), Need.ADMINISTER_REPOSITORY, Map.of("default_branch", branch))));
    }

    HostAccess access(HostRepository repository) {
        String path = Call.path(repository);
        Map<String, Level> teams = new LinkedHashMap<>();
        for (Json team : Lists.unpaged(api, Call.get(path + "/teams", Need.ADMINISTER_REPOSITORY))) {
            // Below administrator, "permission" says nothing about the code: each unit has its own.
            level(team.at("permission"))
                    .filter(level -> level.compareTo(Level.ADMIN) >= 0)
                    .or(() -> level(team.at("units_map").at("repo.code")))
                    .ifPresent(level -> teams.put(team.id(), level));
        }
        Map<HostAccount, Level> accounts = new LinkedHashMap<>();
        Call collaborators = Call.get(path + "/collaborators", Need.ADMINISTER_REPOSITORY);
        for (HostAccount account : Lists.paged(api, collaborators, Accounts::read, HostAccount::id)) {
            String permission = collaborators.path() + "/" + Call.encode(account.login()) + "/permission";
            level(api.json(Call.get(permission, Need.ADMINISTER_REPOSITORY)).at("permission"))
                    .ifPresent(level -> accounts.put(account, level));
        }
        return new HostAccess(teams, accounts);
    }

    List<HostBranch> branches(HostRepository repository) {
        Call call = Call.get(Call.path(repository) + "/branches", Need.READ_REPOSITORY);
        return Lists.paged(api, call, json -> readBranch(call, json), HostBranch::name);
    }

    Optional<HostBranch> branch(HostRepository repository, String name) {
        Call call =
                Call.get(Call.path(repository) + "/branches/" + Call.encodeKeepingSlashes(name), Need.READ_REPOSITORY);
        Optional<HostBranch> branch = api.find(call).map(json -> readBranch(call, json));
        if (branch.isEmpty()) {
            confirm(repository);
        }
        return branch.filter(found -> found.name().equals(name));
    }

    private static HostBranch readBranch(Call call, Json branch) {
        String rule = branch.at("effective_branch_protection_name").textOrEmpty();
        if (rule.isEmpty() && branch.at("protected").flag()) {
            throw HostException.refused(call + " does not say which rule protects a branch. That needs "
                    + Need.ADMINISTER_REPOSITORY.words() + ".");
        }
        return new HostBranch(
                branch.at("name").text(), branch.at("commit").at("id").text(), rule.isEmpty() ? null : rule);
    }

    private static Optional<Level> level(Json permission) {
        return Stream.of(Level.values())
                .filter(level -> level.name().equalsIgnoreCase(permission.textOrEmpty()))
                .findFirst();
    }
}
