package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.http.OutboundResponse;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Finds repositories, which GitHub's documented API knows by name only. */
final class Repositories {
    private final GitHubApp app;
    private final AppCache cache;

    Repositories(GitHubApp app, AppCache cache) {
        this.app = app;
        this.cache = cache;
    }

    List<HostRepository> of(HostNamespace account) {
        Call call = Call.get("/installation/repositories", Need.METADATA);
        return LinkedPages.whole(app.on(account), call, "repositories", Json::id).stream()
                .map(this::read)
                .toList();
    }

    Optional<HostRepository> find(String id) {
        HostRepository lastSeen = cache.repositories.getIfPresent(app.key(id));
        if (lastSeen != null) {
            return find(lastSeen);
        }
        List<Installation> installations = app.installations();
        Optional<HostRepository> found = search(installations, id);
        if (found.isEmpty()) {
            if (installations.isEmpty()) {
                throw Installation.missing("any account");
            }
            // It may be in one that we cannot look into.
            installations.forEach(Installation::active);
        }
        return found;
    }

    Optional<HostRepository> find(HostRepository lastKnown) {
        HostException refusal = null;
        try {
            Optional<HostRepository> named = byName(lastKnown);
            if (named.isPresent()) {
                return named;
            }
        } catch (HostException e) {
            e.rethrowUnlessRefused();
            refusal = e;
        }
        List<Installation> ownFirst = app.installations().stream()
                .sorted(Comparator.comparing(each -> !each.account().id().equals(lastKnown.namespaceId())))
                .toList();
        Optional<HostRepository> found = search(ownFirst, lastKnown.id());
        // Only a move to another account explains a refusal away.
        if (refusal != null
                && found.filter(it -> !it.namespaceId().equals(lastKnown.namespaceId()))
                        .isEmpty()) {
            // A suspension has a better remedy than the refusal names.
            ownFirst.stream()
                    .filter(each -> each.account().id().equals(lastKnown.namespaceId()))
                    .forEach(Installation::active);
            throw refusal;
        }
        return found;
    }

    /** Fails unless the repository is still under this name: a "not found" below it means nothing otherwise. */
    void confirm(HostRepository repository) {
        if (byName(repository).isEmpty()) {
            throw HostException.refused(
                    repository.fullName() + " was moved, deleted, or taken out of the App's installation.");
        }
    }

    /** An internal one counts as private to GitHub, though the whole enterprise can read it. */
    boolean isPrivate(HostRepository repository) {
        Json json = app.on(repository).json(Call.get(Call.path(repository), Need.METADATA));
        return json.at("private").flag() && !json.at("visibility").textOrEmpty().equals("internal");
    }

    HostRepository setDefaultBranch(HostRepository repository, String branch) {
        return read(app.on(repository)
                .json(new Call("PATCH", Call.path(repository), Need.ADMINISTRATION, Map.of("default_branch", branch))));
    }

    private Optional<HostRepository> byName(HostRepository known) {
        Api api = app.on(known);
        Call call = Call.get(Call.path(known), Need.METADATA);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        if (response.status() == 301 || api.isNotFound(response)) {
            return Optional.empty();
        }
        return Optional.of(api.json(call, response))
                .filter(json -> json.id().equals(known.id()))
                .map(this::read);
    }

    private Optional<HostRepository> search(List<Installation> installations, String id) {
        return installations.stream()
                .filter(installation -> !installation.suspended())
                .flatMap(installation -> of(installation.account()).stream())
                .filter(repository -> repository.id().equals(id))
                .findFirst();
    }

    private HostRepository read(Json json) {
        Json owner = json.at("owner");
        var repository = new HostRepository(
                json.id(),
                owner.id(),
                owner.at("login").text(),
                json.at("name").text(),
                json.at("default_branch").textOrEmpty(),
                json.at("archived").flag());
        cache.repositories.put(app.key(repository.id()), repository);
        return repository;
    }
}
