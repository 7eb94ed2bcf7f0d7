package dev.countersign.policies;

import dev.countersign.engine.Reference;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.Optional;
import org.springframework.stereotype.Component;

/** Finds the number that a name in a file stands for. */
@Component
class PolicyNames {
    private final HostNames hostNames;

    PolicyNames(HostNames hostNames) {
        this.hostNames = hostNames;
    }

    /** For a policy project, whose policies reach projects on any host: on its own host first, and then here. */
    Optional<Long> anywhere(Tx tx, Project home, Reference.Kind kind, String name) {
        return hostNames.resolve(tx, home, kind, name).or(() -> here(tx, home, kind, name));
    }

    /** For a repository's own file, which knows nothing but its host. */
    Optional<Long> atHome(Tx tx, Project home, Reference.Kind kind, String name) {
        return home.connected() ? hostNames.resolve(tx, home, kind, name) : here(tx, home, kind, name);
    }

    private static Optional<Long> here(Tx tx, Project home, Reference.Kind kind, String name) {
        return switch (kind) {
            case USER -> Users.findAlias(tx, name).map(Users.Alias::number);
            case GROUP, PROJECT ->
                Namespaces.find(tx, name).filter(found -> found.kind() == kind).map(Namespace::number);
            case FRAMEWORK -> ComplianceFrameworks.named(tx, name, home).map(ComplianceFramework::number);
        };
    }
}
