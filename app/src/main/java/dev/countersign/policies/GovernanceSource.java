package dev.countersign.policies;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Reference;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;

/** Says what governs projects: as it is stored, or as it would be under a {@link Draft}. */
public interface GovernanceSource {
    /** For each of these projects, in the same few queries however many there are. */
    Map<UUID, Governance> of(Tx tx, Set<UUID> projects);

    default Governance of(Tx tx, Project project) {
        return requireNonNull(of(tx, Set.of(project.key())).get(project.key()));
    }

    /** The groups that each policy points at. Their direct members may be approvers. */
    Map<UUID, List<Group>> groupsNamedBy(Tx tx, Set<UUID> policies);

    /** What the policies' names stand for. A policy that names nothing need have no entry. */
    Map<UUID, List<Reference.Binding>> bindings(Tx tx, Set<UUID> policies);

    /** The project on whose host the names in its files are looked up first. */
    Project home(Tx tx, Governance.Listed policy);
}
