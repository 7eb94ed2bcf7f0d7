package dev.countersign.engine.rego;

import dev.countersign.engine.Requirement;
import java.util.List;
import java.util.Set;

/**
 * The people around one decision.
 *
 * @param reviewers all who may review
 * @param distinct those whom a policy may tell from others of their role and teams, such as the author
 */
public record Electorate(
        List<Reviewer> reviewers,
        Set<String> distinct,
        List<Requirement.Discarded> discarded,
        List<Requirement.Delegated> delegated) {}
