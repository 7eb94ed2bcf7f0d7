package dev.countersign.policies;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static dev.countersign.db.Tables.HOST_TEAMS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.REPOSITORY_PERMISSIONS;
import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.engine.Reference;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Who has which permission on some projects, and who is behind some names, read once for all of them. */
public final class NamedPeople {
    private final Lineages lineages;
    private final Map<UUID, Map<UUID, RepositoryPermission>> onHost = new HashMap<>();
    private final Map<Long, UUID> groups;
    private final Set<UUID> mirrored;
    private final Map<Long, UUID> named;
    private final Map<UUID, List<Member>> members;
    private final Map<UUID, User> users;

    public NamedPeople(Tx tx, Collection<Project> projects, Lineages lineages, Collection<FilePolicies.Names> names) {
        this.lineages = lineages;
        this.groups = tx.sql()
                .select(NAMESPACES.NUMBER, NAMESPACES.ID)
                .from(NAMESPACES)
                .where(
                        NAMESPACES.KIND.eq(Reference.Kind.GROUP.name()),
                        NAMESPACES.NUMBER.in(numbers(names, Reference.Kind.GROUP)))
                .fetchMap(NAMESPACES.NUMBER, NAMESPACES.ID);
        this.mirrored = new HashSet<>(tx.sql()
                .fetchValues(DSL.select(HOST_NAMESPACES.GROUP_ID)
                        .from(HOST_NAMESPACES)
                        .where(SqlArrays.among(HOST_NAMESPACES.GROUP_ID, groups.values()))
                        .unionAll(DSL.select(HOST_TEAMS.GROUP_ID)
                                .from(HOST_TEAMS)
                                .where(SqlArrays.among(HOST_TEAMS.GROUP_ID, groups.values())))
                        .unionAll(DSL.select(HOST_SUBGROUPS.GROUP_ID)
                                .from(HOST_SUBGROUPS)
                                .where(SqlArrays.among(HOST_SUBGROUPS.GROUP_ID, groups.values())))));
        this.named = tx.sql()
                .select(USERS.NUMBER, USERS.ID)
                .from(USERS)
                .where(USERS.NUMBER.in(numbers(names, Reference.Kind.USER)), USERS.DELETED_AT.isNull())
                .fetchMap(USERS.NUMBER, USERS.ID);
        Set<UUID> namespaces = new HashSet<>(groups.values());
        namespaces.addAll(lineages.andAbove(
                projects.stream().filter(project -> !project.connected()).toList()));
        this.members = Members.direct(tx, namespaces).stream().collect(groupingBy(Member::namespaceKey));
        tx.sql()
                .fetch(
                        REPOSITORY_PERMISSIONS,
                        SqlArrays.among(
                                REPOSITORY_PERMISSIONS.PROJECT_ID,
                                projects.stream().map(Project::key).toList()))
                .forEach(row -> onHost.computeIfAbsent(row.getProjectId(), any -> new HashMap<>())
                        .put(row.getUserId(), RepositoryPermission.valueOf(row.getPermission())));
        Set<UUID> everyone = new HashSet<>(named.values());
        members.values().forEach(list -> list.forEach(member -> everyone.add(member.userKey())));
        onHost.values().forEach(held -> everyone.addAll(held.keySet()));
        this.users = Users.byKey(tx, everyone);
    }

    /** For a file with these names, on a branch whose CODEOWNERS has those. */
    public Directory directory(Project project, FilePolicies.Names ofFile, FilePolicies.Names ofCodeOwners) {
        Map<User, RepositoryPermission> permissions = permissions(project);
        Map<User, Set<String>> memberships = new TreeMap<>(Comparator.comparing(User::number));
        permissions.keySet().forEach(user -> memberships.put(user, new TreeSet<>()));
        Map<String, String> usernames = new TreeMap<>();
        marked(ofFile, ofCodeOwners).forEach(binding -> {
            if (binding.kind() == Reference.Kind.GROUP) {
                membersOf(groups.get(binding.number()))
                        .forEach(member -> memberships
                                .computeIfAbsent(user(member.userKey()), any -> new TreeSet<>())
                                .add(binding.name()));
            } else if (named.containsKey(binding.number())) {
                User user = user(named.get(binding.number()));
                memberships.computeIfAbsent(user, any -> new TreeSet<>());
                usernames.put(binding.name(), user.username());
            }
        });
        return new Directory(
                memberships.entrySet().stream()
                        .map(each ->
                                person(each.getKey(), permissions.get(each.getKey()), List.copyOf(each.getValue())))
                        .toList(),
                usernames,
                // An owner that we know nothing of admits nobody, which blocks as it should.
                ofFile.unknownOrganizations());
    }

    /** The number of each team and organization of both, as the directory keys them. */
    public static Map<String, Long> groups(FilePolicies.Names ofFile, FilePolicies.Names ofCodeOwners) {
        return marked(ofFile, ofCodeOwners)
                .filter(binding -> binding.kind() == Reference.Kind.GROUP)
                .collect(toMap(
                        Reference.Binding::name, binding -> requireNonNull(binding.number()), (one, again) -> one));
    }

    private static Stream<Reference.Binding> marked(FilePolicies.Names ofFile, FilePolicies.Names ofCodeOwners) {
        return Stream.concat(marked("", ofFile), marked(Directory.OWNER_MARK, ofCodeOwners));
    }

    private static Stream<Reference.Binding> marked(String mark, FilePolicies.Names names) {
        return names.bindings().stream()
                .filter(binding -> binding.number() != null)
                .map(binding ->
                        new Reference.Binding(binding.kind(), Directory.key(mark + binding.name()), binding.number()));
    }

    /** A role that was given here puts nobody in a host's team. */
    private Stream<Member> membersOf(@Nullable UUID group) {
        return Stream.ofNullable(group)
                .flatMap(key -> members.getOrDefault(key, List.of()).stream())
                .filter(member -> member.source() == Member.Source.HOST || !mirrored.contains(group));
    }

    /** On a host it is the host's word alone, whatever roles have been given here. */
    private Map<User, RepositoryPermission> permissions(Project project) {
        Map<User, RepositoryPermission> permissions = new HashMap<>();
        if (project.connected()) {
            onHost.getOrDefault(project.key(), Map.of())
                    .forEach((row, held) -> permissions.merge(user(row), held, RepositoryPermission::higher));
            return permissions;
        }
        for (UUID namespace : lineages.andAbove(project)) {
            for (Member member : members.getOrDefault(namespace, List.of())) {
                permissions.merge(
                        user(member.userKey()), permission(member.heldRole().base()), RepositoryPermission::higher);
            }
        }
        return permissions;
    }

    private static RepositoryPermission permission(Role role) {
        return switch (role) {
            case REPORTER -> RepositoryPermission.READ;
            case DEVELOPER -> RepositoryPermission.WRITE;
            case MAINTAINER -> RepositoryPermission.MAINTAIN;
            case OWNER -> RepositoryPermission.ADMIN;
            default -> RepositoryPermission.NONE;
        };
    }

    /** On GitLab a subgroup can be written as either. */
    private static Snapshot.Person person(User user, @Nullable RepositoryPermission permission, List<String> groups) {
        return new Snapshot.Person(
                user.number(),
                user.username(),
                null,
                List.of(),
                List.of(),
                List.of(),
                user.barredBecause(),
                permission,
                groups,
                groups.stream().filter(name -> name.contains("/")).toList());
    }

    private User user(UUID key) {
        return requireNonNull(users.get(key));
    }

    private static Set<Long> numbers(Collection<FilePolicies.Names> names, Reference.Kind kind) {
        return names.stream()
                .flatMap(each -> each.bindings().stream())
                .filter(binding -> binding.kind() == kind)
                .map(Reference.Binding::number)
                .filter(Objects::nonNull)
                .collect(toSet());
    }
}
