package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.util.Collections;
import java.util.List;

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
        for (long id : person.formerIds()) {
            if (names.anyMatches(references, Reference.Kind.USER, id, person.username())) {
                return true;
            }
        }
        return names.anyMatches(references, Reference.Kind.USER, person.id(), person.username());
    }

    private boolean belongs(Snapshot.Person person, Names names) {
        for (Role role : roles) {
            if (role.isHeldBy(person)) {
                return true;
            }
        }
        return (!customRoles.isEmpty() && !Collections.disjoint(customRoles, person.customRoles()))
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
