package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.engine.Snapshot;
import dev.countersign.organizations.CustomRoles;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.MemberRole;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;

/** Who could approve on a project: its members, and the direct members of every group that a policy names. */
final class ProjectPeople {

    /** What one person holds, under all their names. */
    private record Holdings(User user, List<MemberRole> roles, Set<Snapshot.GroupRef> groups) {}

    private final Lineages lineages;
    private final Map<UUID, List<Group>> namedByPolicy;
    private final Map<UUID, List<Member>> members;
    private final Map<UUID, User> users;
    private final Map<UUID, List<Users.Alias>> aliases;
    private final Map<UUID, Long> customRoles;

    /** Reads what all these projects need, under any of the policies whose groups are given. */
    ProjectPeople(Tx tx, Collection<Project> projects, Lineages lineages, Map<UUID, List<Group>> namedByPolicy) {
        this.lineages = lineages;
        this.namedByPolicy = namedByPolicy;
        Set<UUID> namespaces = new HashSet<>(lineages.andAbove(projects));
        namedByPolicy.values().forEach(groups -> groups.forEach(group -> namespaces.add(group.key())));
        List<Member> all = Members.direct(tx, namespaces);
        this.members = all.stream().collect(groupingBy(Member::namespaceKey));
        this.users = Users.byKey(tx, all.stream().map(Member::userKey).collect(toSet()));
        this.aliases = Users.mergedInto(tx, users.values());
        this.customRoles =
                CustomRoles.numbers(tx, all.stream().map(Member::heldRole).toList());
    }

    List<Snapshot.Person> of(Project project, Governance governance) {
        Map<Long, Holdings> byNumber = new TreeMap<>();
        for (UUID namespace : lineages.andAbove(project)) {
            for (Member member : members.getOrDefault(namespace, List.of())) {
                holdings(byNumber, member).roles().add(member.heldRole());
            }
        }
        Set<Group> named = new TreeSet<>(Comparator.comparing(Group::key));
        governance.policies().forEach(policy -> named.addAll(namedByPolicy.getOrDefault(policy.key(), List.of())));
        for (Group group : named) {
            for (Member member : members.getOrDefault(group.key(), List.of())) {
                holdings(byNumber, member).groups().add(group.ref());
            }
        }
        return byNumber.values().stream().map(this::person).toList();
    }

    private Holdings holdings(Map<Long, Holdings> byNumber, Member member) {
        User user = requireNonNull(users.get(member.userKey()));
        return byNumber.computeIfAbsent(
                user.number(), any -> new Holdings(user, new ArrayList<>(), new LinkedHashSet<>()));
    }

    private Snapshot.Person person(Holdings holdings) {
        User user = holdings.user();
        Role highest = null;
        Set<Long> custom = new TreeSet<>();
        for (MemberRole role : holdings.roles()) {
            highest = highest == null ? role.base() : highest.higher(role.base());
            if (role.customKey() != null) {
                custom.add(requireNonNull(customRoles.get(role.customKey())));
            }
        }
        List<Users.Alias> merged = aliases.get(user.key());
        return new Snapshot.Person(
                user.number(),
                user.username(),
                highest == null ? null : highest.key(),
                List.copyOf(holdings.groups()),
                List.copyOf(custom),
                merged == null
                        ? List.of()
                        : merged.stream().map(Users.Alias::number).toList(),
                user.barredBecause(),
                null,
                List.of(),
                List.of());
    }
}
