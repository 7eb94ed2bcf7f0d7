package dev.countersign.engine.policybot;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Reference;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The people that a policy names. Anyone who fits one entry is among them.
 *
 * @param teams each should be {@code organization/slug}
 * @param permissions least first, with those that {@code admins} and {@code write_collaborators} stand for
 */
public record Actors(
        List<String> users, List<String> teams, List<String> organizations, List<RepositoryPermission> permissions) {
    static final Actors NOBODY = new Actors(List.of(), List.of(), List.of(), List.of());

    static Actors read(Block block) {
        List<String> users = block.texts("users");
        for (YamlValue team : block.get("teams").items()) {
            if (!isTeamName(Block.textOf(team))) {
                team.warn("is not written \"organization/team\", so whatever has to look it up will fail.");
            }
        }
        List<String> organizations = block.texts("organizations");
        Set<RepositoryPermission> permissions = EnumSet.noneOf(RepositoryPermission.class);
        permissions.addAll(block.get("permissions").list(Actors::permission));
        if (block.flag("admins", false)) {
            permissions.add(RepositoryPermission.ADMIN);
        }
        if (block.flag("write_collaborators", false)) {
            permissions.add(RepositoryPermission.WRITE);
        }
        return block.noting(new Actors(users, block.texts("teams"), organizations, List.copyOf(permissions)));
    }

    boolean namesNobody() {
        return users.isEmpty() && namesOnlyUsers();
    }

    boolean namesOnlyUsers() {
        return teams.isEmpty() && organizations.isEmpty() && permissions.isEmpty();
    }

    /** Looks in policy-bot's order, on which it depends whether a malformed team is ever reached. */
    boolean include(String user, PullRequest request) {
        if (request.usernames(users).contains(user)) {
            return true;
        }
        if (namesOnlyUsers()) {
            return false;
        }
        Snapshot.Person person = request.person(user);
        for (int i = 0; i < teams.size(); i++) {
            String team = teams.get(i);
            if (!isTeamName(team)) {
                throw new UnanswerableException(
                        EvaluationError.Code.INVALID_APPROVERS,
                        "The team " + Wording.quote(team) + " cannot be looked up. Write it as \"organization/team\".");
            }
            if (person != null && hasIgnoringCase(person.teams(), team)) {
                return true;
            }
            request.requireKnown(team);
        }
        if (person != null && admit(person)) {
            return true;
        }
        for (int i = 0; i < organizations.size(); i++) {
            request.requireKnown(organizations.get(i));
        }
        return false;
    }

    void requireKnown(PullRequest request) {
        if (request.hasDirectory()) {
            teams.forEach(request::requireKnown);
            organizations.forEach(request::requireKnown);
        }
    }

    /** Whether one of their teams or organizations is named. */
    boolean nameAGroupOf(Snapshot.Person person) {
        return overlap(teams, person.teams()) || overlap(organizations, person.organizations());
    }

    /** Whether a membership or a permission makes this person one of them. Never fails. */
    boolean admit(Snapshot.Person person) {
        RepositoryPermission held = person.permission();
        return (held != null
                        && held != RepositoryPermission.NONE
                        && !permissions.isEmpty()
                        && held.compareTo(permissions.get(0)) >= 0)
                || nameAGroupOf(person);
    }

    Stream<Reference> references() {
        return Stream.concat(
                        users.stream().map(name -> new Reference(Reference.Kind.USER, null, name)),
                        Stream.concat(teams.stream(), organizations.stream())
                                .map(name -> new Reference(Reference.Kind.GROUP, null, name)))
                .filter(reference -> !"".equals(reference.name()));
    }

    /** Such as "ana or the team acme/core". */
    String describe() {
        List<String> parts = new ArrayList<>();
        if (!users.isEmpty()) {
            parts.add(Phrases.anyName(users));
        }
        if (!teams.isEmpty()) {
            parts.add("the team " + Phrases.anyName(teams));
        }
        if (!organizations.isEmpty()) {
            parts.add("the organization " + Phrases.anyName(organizations));
        }
        if (!permissions.isEmpty()) {
            RepositoryPermission least = permissions.get(0);
            parts.add("anyone with " + (least == RepositoryPermission.NONE ? "some" : Wording.spelling(least))
                    + " permission");
        }
        return parts.isEmpty() ? "an empty list of people" : String.join(" or ", parts);
    }

    private static boolean hasIgnoringCase(List<String> names, String wanted) {
        for (int i = 0; i < names.size(); i++) {
            if (wanted.equals(names.get(i)) || wanted.equalsIgnoreCase(names.get(i))) {
                return true;
            }
        }
        return false;
    }

    private static boolean overlap(List<String> wanted, List<String> held) {
        for (int i = 0; i < wanted.size(); i++) {
            if (hasIgnoringCase(held, wanted.get(i))) {
                return true;
            }
        }
        return false;
    }

    private static boolean isTeamName(String team) {
        int slash = team.indexOf('/');
        return slash >= 0 && team.indexOf('/', slash + 1) < 0;
    }

    private static Optional<RepositoryPermission> permission(YamlValue value) {
        if (value.is(YamlNode.Kind.NULL)) {
            value.warn("is empty, which admits anyone who has some permission.");
            return Optional.of(RepositoryPermission.NONE);
        }
        return value.literal()
                .flatMap(text -> Stream.of(RepositoryPermission.values())
                        .filter(permission -> Wording.spelling(permission).equals(text.toLowerCase(Locale.ROOT)))
                        .findFirst()
                        .or(() -> value.choice(RepositoryPermission.class)));
    }
}
