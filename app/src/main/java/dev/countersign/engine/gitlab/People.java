package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.util.List;
import java.util.stream.Stream;

/** The union of some users, the direct members of some groups, and the holders of some roles. */
record People(List<Reference> references, List<Role> roles, List<Long> customRoles) {

    boolean includes(Snapshot.Person person, Names names) {
        return isNamed(person, names) || belongs(person, names);
    }

    /** A user named in person must also be a member of the project. One who comes through a group need not. */
    boolean includesAsApprover(Snapshot.Person person, Names names) {
        return (person.role() != null && isNamed(person, names)) || belongs(person, names);
    }

    private boolean isNamed(Snapshot.Person person, Names names) {
        return Stream.concat(Stream.of(person.id()), person.formerIds().stream())
                .anyMatch(id -> names.anyMatches(references, Reference.Kind.USER, id, person.username()));
    }

    private boolean belongs(Snapshot.Person person, Names names) {
        return roles.stream().anyMatch(role -> role.isHeldBy(person))
                || customRoles.stream().anyMatch(person.customRoles()::contains)
                || names.anyGroupMatches(references, person.groups());
    }

    ApproverPool bound(Names names, int required) {
        return new ApproverPool(
                names.numbers(references, Reference.Kind.USER),
                names.numbers(references, Reference.Kind.GROUP),
                roles.stream().map(Role::name).toList(),
                customRoles,
                required);
    }
}
