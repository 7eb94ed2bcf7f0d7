package dev.countersign.policies;

import dev.countersign.engine.Reference;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.Optional;

/** Knows what names mean on the host that a policy project lives on. */
public interface HostNames {
    /** Whether the ids of users, groups and projects in its files are that host's. */
    boolean readsIdsAsTheHosts(Tx tx, Project policyProject);

    /** The number of the user, group or project that has this name there, or this {@link Reference#nameOfId id}. */
    Optional<Long> resolve(Tx tx, Project policyProject, Reference.Kind kind, String name);
}
