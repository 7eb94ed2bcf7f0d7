package dev.countersign.engine.rego;

import dev.countersign.engine.Requirement;
import java.util.List;
import java.util.Set;

/**
 * The people around one decision.
 *
 * @param reviewers all who may review
 * @param outsiders those in the policy's teams who may not
 * @param distinct those whom a policy may tell from others of their role and teams, such as the author
 */
public record Electorate(
        List<Reviewer> reviewers,
        List<Reviewer> outsiders,
        Set<String> distinct,
        List<Requirement.Discarded> discarded,
        List<Requirement.Delegated> delegated) {}
