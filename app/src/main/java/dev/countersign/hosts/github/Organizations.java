package dev.countersign.hosts.github;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An organization that has installed the App, and its people. */
final class Organizations {
    private final GitHubApp app;

    Organizations(GitHubApp app) {
        this.app = app;
    }

    Optional<HostNamespace> find(String name) {
        return app.installationOn(name).map(json -> app.remember(json).active().account());
    }

    HostNamespace require(String name) {
        return find(name).orElseThrow(() -> Installation.missing(name));
    }

    HostPeople people(String name) {
        Json installation = app.installationOn(name).orElseThrow(() -> Installation.missing(name));
        Api api = app.on(app.remember(installation).active().account());
        // Without it GitHub lists the public members alone, with no sign that others are missing.
        if (!Need.MEMBERS.isAmong(installation.at("permissions"))) {
            throw HostException.refused(
                    "Listing the people of " + name + " needs the App's permission " + Need.MEMBERS.label() + ".");
        }
        String path = "/orgs/" + Call.encode(name);
        List<HostPeople.Team> teams = new ArrayList<>();
        for (Json team : LinkedPages.whole(api, Call.get(path + "/teams", Need.MEMBERS), null, Json::id)) {
            String slug = team.at("slug").text();
            teams.add(new HostPeople.Team(
                    team.id(), slug, accounts(api, path + "/teams/" + Call.encode(slug) + "/members")));
        }
        return new HostPeople(
                accounts(api, path + "/members"),
                accounts(api, path + "/members?role=admin"),
                List.copyOf(teams),
                List.of());
    }

    private static List<HostAccount> accounts(Api api, String path) {
        return LinkedPages.whole(api, Call.get(path, Need.MEMBERS), null, Json::id).stream()
                .map(Accounts::read)
                .toList();
    }
}
