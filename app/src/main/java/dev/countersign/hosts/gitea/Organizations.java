package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** An organization, its people and its repositories. */
final class Organizations {
    private final Api api;
    private final Accounts accounts;

    Organizations(Api api, Accounts accounts) {
        this.api = api;
        this.accounts = accounts;
    }

    static String path(String organization) {
        return "/orgs/" + Call.encode(organization);
    }

    Optional<HostNamespace> find(String name) {
        return api.find(Call.get(path(name), Need.READ_ORGANIZATION))
                .map(organization -> new HostNamespace(
                        organization.id(), organization.at("name").text()));
    }

    HostPeople people(String organization) {
        boolean siteAdmin = requireOwner(organization).at("is_admin").flag();
        Set<HostAccount> owners = new LinkedHashSet<>();
        List<HostPeople.Team> teams = new ArrayList<>();
        Call listTeams = Call.get(path(organization) + "/teams", Need.OWN_ORGANIZATION);
        for (Json team : Lists.paged(api, listTeams, Function.identity(), Json::id)) {
            List<HostAccount> members = members("/teams/" + team.id(), siteAdmin);
            teams.add(new HostPeople.Team(team.id(), team.at("name").text(), members));
            if (team.at("permission").textOrEmpty().equals("owner")) {
                owners.addAll(members);
            }
        }
        return new HostPeople(
                members(path(organization), siteAdmin), List.copyOf(owners), List.copyOf(teams), List.of());
    }

    List<HostRepository> repositories(String organization) {
        requireOwner(organization);
        Call call = Call.get(path(organization) + "/repos", Need.OWN_ORGANIZATION);
        return Lists.paged(api, call, Repositories::read, HostRepository::id);
    }

    /** Only a site administrator is told who can log in. To anyone else, both flags are false for everyone. */
    private List<HostAccount> members(String of, boolean siteAdmin) {
        return Lists.paged(api, Call.get(of + "/members", Need.OWN_ORGANIZATION), Function.identity(), Json::id)
                .stream()
                .filter(user -> !user.at("prohibit_login").flag()
                        && (!siteAdmin || user.at("active").flag()))
                .map(Accounts::read)
                .toList();
    }

    /** Others get lists, and counts, of only what they may see, with no sign that something is missing. */
    private Json requireOwner(String organization) {
        Json self = accounts.self();
        String login = self.at("login").text();
        Call call =
                Call.get("/users/" + Call.encode(login) + path(organization) + "/permissions", Need.OWN_ORGANIZATION);
        if (!self.at("is_admin").flag() && !api.json(call).at("is_owner").flag()) {
            throw HostException.refused(api.product() + " shows " + login + " only part of " + organization + " ("
                    + call + "). Add " + login + " to the organization's Owners team.");
        }
        return self;
    }
}
