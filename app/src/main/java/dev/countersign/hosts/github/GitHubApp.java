package dev.countersign.hosts.github;

import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.Manners;
import dev.countersign.hosts.rest.Transport;
import dev.countersign.platform.http.OutboundResponse;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The App behind one connection: its installations, and the API as each of them. */
final class GitHubApp {
    private final Transport transport;
    private final HostEndpoint endpoint;
    private final AppCache cache;
    private final String fingerprint;

    GitHubApp(Transport transport, HostEndpoint endpoint, AppCache cache) {
        this.transport = transport;
        this.endpoint = endpoint;
        this.cache = cache;
        this.fingerprint = endpoint.fingerprint();
    }

    Site site() {
        return Site.of(endpoint.baseUrl());
    }

    AppCache.Key key(String owner) {
        return new AppCache.Key(fingerprint, owner);
    }

    /** For the few calls that are about the App itself. */
    Api asApp() {
        return api(GitHubManners.withToken(site(), () -> cache.token(key(""), now -> AppKey.sign(endpoint, now))));
    }

    Api anonymously() {
        return api(new GitHubManners(site().rest(), "anonymous", () -> "", null, false));
    }

    Api on(HostRepository repository) {
        return on(owner(repository));
    }

    Repo repo(HostRepository repository) {
        return new Repo(repository, on(repository), contexts());
    }

    Contexts contexts() {
        return new Contexts(endpoint.statusContext());
    }

    /** The budget goes by the account's id, which stands for its installation and is known without a request. */
    Api on(HostNamespace account) {
        return installed(account, site().rest(), account.id(), site().hosted());
    }

    /** GraphQL has an allowance of its own. */
    Graphql graphql(HostRepository repository) {
        return new Graphql(
                installed(owner(repository), site().graphqlRoot(), repository.namespaceId() + "/graphql", false),
                repository);
    }

    /** The number that a required check is pinned to. The connection may know the App by its client id instead. */
    long id(HostRepository repository) {
        Installation known = cache.installations.getIfPresent(key(repository.namespaceId()));
        return (known == null ? lookUp(owner(repository)) : known).appId();
    }

    /** Those on organizations and users. One on an enterprise has no repositories. */
    List<Installation> installations() {
        return LinkedPages.whole(asApp(), Call.get("/app/installations", Need.APP), null, Json::id).stream()
                .filter(json -> !json.at("account").at("login").isAbsent())
                .map(this::remember)
                .toList();
    }

    /** GitHub's description of the installation, asked for afresh. */
    Optional<Json> installationOn(String organization) {
        return asApp().find(Call.get("/orgs/" + Call.encode(organization) + "/installation", Need.APP));
    }

    Installation remember(Json json) {
        Installation installation = Installation.read(json);
        cache.installations.put(key(installation.account().id()), installation);
        return installation;
    }

    private Api installed(HostNamespace account, String root, String budget, boolean countsWrites) {
        AppCache.Key key = key(account.id());
        return api(new GitHubManners(
                root,
                budget,
                () -> cache.token(key, now -> newToken(account)),
                () -> cache.dropToken(key),
                countsWrites));
    }

    private AppCache.Token newToken(HostNamespace account) {
        Api api = asApp();
        Installation known = cache.installations.getIfPresent(key(account.id()));
        OutboundResponse response = known == null ? null : api.send(tokenCall(known), Api.MAX_ANSWER_BYTES);
        Json answer;
        if (known == null || response == null || response.status() == 403 || response.status() == 404) {
            // It may have been suspended, removed, or installed anew.
            answer = api.json(tokenCall(lookUp(account)));
        } else {
            answer = api.json(tokenCall(known), response);
        }
        return new AppCache.Token(
                answer.at("token").text(), answer.at("expires_at").instant());
    }

    /** By id, since the name may have passed to someone else. */
    private Installation lookUp(HostNamespace account) {
        return installations().stream()
                .filter(installation -> installation.account().id().equals(account.id()))
                .findFirst()
                .orElseThrow(() -> Installation.missing(account.name()))
                .active();
    }

    private Api api(Manners manners) {
        return new Api(transport, endpoint, manners);
    }

    private static Call tokenCall(Installation installation) {
        return new Call("POST", "/app/installations/" + installation.id() + "/access_tokens", Need.APP, Map.of());
    }

    private static HostNamespace owner(HostRepository repository) {
        return new HostNamespace(repository.namespaceId(), repository.namespace());
    }
}
