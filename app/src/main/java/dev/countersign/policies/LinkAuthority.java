package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.TreeSet;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Whatever loosens a policy needs authority where the policy is linked, not only where the change is made. */
@Component
public final class LinkAuthority {
    private final Authorizer authorizer;

    LinkAuthority(Authorizer authorizer) {
        this.authorizer = authorizer;
    }

    /**
     * Refuses a caller who lacks it at any of these groups or projects. What has already happened on a host cannot be
     * refused, so background work passes.
     *
     * @param loosening the start of a sentence that ends "that is linked to ..."
     */
    public void require(Tx tx, Collection<UUID> linkedAt, String loosening) {
        if (Caller.of(tx).isEmpty()) {
            return;
        }
        for (UUID namespace : new TreeSet<>(linkedAt)) {
            if (!authorizer.can(tx, Permission.LINK_POLICY_PROJECT, namespace)) {
                String path = Namespaces.get(tx, namespace).fullPath();
                throw new RefusalException(
                        RefusalException.Code.BLOCKED_BY_POLICY,
                        loosening + " that is linked to " + path + ". Ask an owner of " + path + " to do it.");
            }
        }
    }
}
