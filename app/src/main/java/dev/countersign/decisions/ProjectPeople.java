package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.engine.Snapshot;
import dev.countersign.organizations.CustomRoles;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.MemberRole;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Who could approve on a project: its members, and the direct members of every group that a policy names. */
final class ProjectPeople {
    static final String BLOCKED = "is blocked";

    private ProjectPeople() {}

    static List<Snapshot.Person> read(Tx tx, Project project, Governance governance) {
        List<Member> onProject = Members.inForce(tx, project);
        List<Member> memberships = new ArrayList<>(onProject);
        Map<Member, Snapshot.GroupRef> inGroups = new LinkedHashMap<>();
        for (Group group : Governances.groupsNamed(tx, governance)) {
            Members.direct(tx, group.key()).forEach(member -> inGroups.put(member, group.ref()));
        }
        memberships.addAll(inGroups.keySet());
        Map<UUID, User> users =
                Users.byKey(tx, memberships.stream().map(Member::userKey).collect(toSet()));
        Function<Member, User> holder = member -> requireNonNull(users.get(member.userKey()));
        Map<User, List<Member>> roles = onProject.stream().collect(groupingBy(holder));
        Map<User, List<Member>> groups = inGroups.keySet().stream().collect(groupingBy(holder));
        Map<UUID, List<Users.Alias>> aliases = Users.mergedInto(tx, users.values());
        Map<UUID, Long> customRoles =
                CustomRoles.numbers(tx, onProject.stream().map(Member::heldRole).toList());
        return users.values().stream()
                .distinct()
                .sorted(Comparator.comparing(User::number))
                .map(user -> {
                    List<MemberRole> held = roles.getOrDefault(user, List.of()).stream()
                            .map(Member::heldRole)
                            .toList();
                    return new Snapshot.Person(
                            user.number(),
                            user.username(),
                            held.stream()
                                    .map(MemberRole::base)
                                    .reduce(Role::higher)
                                    .map(Role::key)
                                    .orElse(null),
                            groups.getOrDefault(user, List.of()).stream()
                                    .map(inGroups::get)
                                    .distinct()
                                    .toList(),
                            held.stream()
                                    .map(role -> customRoles.get(role.customKey()))
                                    .filter(Objects::nonNull)
                                    .distinct()
                                    .sorted()
                                    .toList(),
                            aliases.getOrDefault(user.key(), List.of()).stream()
                                    .map(Users.Alias::number)
                                    .toList(),
                            barredBecause(user));
                })
                .toList();
    }

    private static @Nullable String barredBecause(User user) {
        if (user.blocked()) {
            return BLOCKED;
        }
        if (user.serviceAccount()) {
            return "is a service account";
        }
        return user.namesakeKey() == null ? null : User.NAMESAKE;
    }
}
