package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.access.Caller;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.UUID;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** A policy-bot or Rego file can go by a project's name. A rename on a host is held; one that we are asked for takes authority. */
@Component
class RenameVetoes {
    private final PolicyTexts texts;
    private final LinkAuthority authority;

    RenameVetoes(PolicyTexts texts, LinkAuthority authority) {
        this.texts = texts;
        this.authority = authority;
    }

    @EventListener
    void on(NamespaceEvents.PathChanged event) {
        Tx tx = event.tx();
        if (Caller.of(tx).isEmpty()) {
            return;
        }
        List<UUID> linkedAt = tx
                .sql()
                .selectDistinct(POLICIES.CHECKSUM, POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .from(POLICY_PROJECT_LINKS)
                .join(POLICIES)
                .on(POLICIES.ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                .where(
                        POLICY_PROJECT_LINKS.PROJECT_ID.in(
                                Namespaces.andBelow(event.namespace().key())),
                        PolicyType.APPROVAL.isThis().not())
                .fetch()
                .stream()
                .filter(link -> texts.listed(tx, link.value1()).looksAtRepository())
                .map(link -> link.value2())
                .toList();
        authority.require(tx, linkedAt, "This would change a project's path, and so perhaps the verdicts of a policy");
    }
}
