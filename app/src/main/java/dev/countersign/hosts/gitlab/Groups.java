package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A group, with the subgroups, people and projects in it. */
final class Groups {
    private final Api api;
    private final Accounts accounts;
    private final Members members;

    Groups(Api api, Accounts accounts, Members members) {
        this.api = api;
        this.accounts = accounts;
        this.members = members;
    }

    /** GitLab also answers to an id or a former path, which would be another group than the one that was named. */
    Optional<HostNamespace> find(String fullPath) {
        return ask(fullPath).filter(group -> group.name().equalsIgnoreCase(fullPath));
    }

    Optional<HostNamespace> withId(String id) {
        return ask(id).filter(group -> group.id().equals(id));
    }

    private Optional<HostNamespace> ask(String idOrPath) {
        return api.find(Call.get("/groups/" + Call.encode(idOrPath) + "?with_projects=false", Need.READ))
                .map(group ->
                        new HostNamespace(group.id(), group.at("full_path").text()));
    }

    HostPeople people(String fullPath) {
        String id = seenWhole(fullPath);
        Call descendants =
                Call.get("/groups/" + id + "/descendant_groups?all_available=true&order_by=id&sort=asc", Need.READ);
        List<HostPeople.Subgroup> subgroups = LinkedPages.whole(api, descendants, null, Json::id).stream()
                .sorted(Comparator.comparingInt(
                        group -> group.at("full_path").text().length()))
                .map(this::subgroup)
                .toList();
        Set<String> placed = new HashSet<>(Set.of(id));
        for (HostPeople.Subgroup subgroup : subgroups) {
            if (!placed.contains(subgroup.parentId())) {
                throw HostException.unavailable(
                        "GitLab listed the subgroup " + subgroup.path() + " of " + fullPath + " without its parent.");
            }
            placed.add(subgroup.id());
        }
        Map<HostAccount, Long> roles = directRoles(id);
        return new HostPeople(List.copyOf(roles.keySet()), owners(roles), List.of(), subgroups);
    }

    List<HostRepository> projects(String fullPath) {
        Call call = Call.get("/groups/" + seenWhole(fullPath) + "/projects", Need.READ)
                .with("include_subgroups=true&with_shared=false&order_by=id&sort=asc");
        return LinkedPages.whole(api, call, null, Json::id).stream()
                .map(Projects::read)
                .toList();
    }

    /** A sentence on why the account cannot govern the group, if it cannot. */
    Optional<String> obstacle(String fullPath) {
        return find(fullPath)
                .map(group -> missingRole(group.id(), fullPath))
                .orElseGet(() -> Optional.of(unseen(fullPath)));
    }

    /** The group's id. To someone who is not in the group itself, GitLab lists a part of it as if that were all. */
    private String seenWhole(String fullPath) {
        String id = find(fullPath)
                .orElseThrow(() -> HostException.refused(unseen(fullPath)))
                .id();
        missingRole(id, fullPath).ifPresent(sentence -> {
            throw HostException.refused(sentence);
        });
        return id;
    }

    private Optional<String> missingRole(String id, String fullPath) {
        return members.roleIn(id, accounts.ownId())
                        .filter(role -> role >= Roles.MAINTAINER)
                        .isPresent()
                ? Optional.empty()
                : Optional.of("The token's account needs the Maintainer role in the group " + fullPath
                        + " or above it. With less, it may see only a part of the group and cannot gate its projects.");
    }

    private static String unseen(String fullPath) {
        return "GitLab has no group " + fullPath + ", or the token's account cannot see it.";
    }

    private HostPeople.Subgroup subgroup(Json group) {
        Map<HostAccount, Long> roles = directRoles(group.id());
        return new HostPeople.Subgroup(
                group.id(),
                Long.toString(group.at("parent_id").number()),
                group.at("path").text(),
                List.copyOf(roles.keySet()),
                owners(roles));
    }

    private Map<HostAccount, Long> directRoles(String id) {
        return members.roles("/groups/" + id + "/members");
    }

    private static List<HostAccount> owners(Map<HostAccount, Long> roles) {
        return roles.entrySet().stream()
                .filter(entry -> entry.getValue() >= Roles.OWNER)
                .map(Map.Entry::getKey)
                .toList();
    }
}
