package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;

import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PersonEvents;
import org.jooq.Condition;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** A custom role that a policy names makes its holder an approver, or lets them bypass, however little it grants. */
@Component
class CustomRoleVetoes {
    private final Governances governances;
    private final LinkAuthority authority;

    CustomRoleVetoes(Governances governances, LinkAuthority authority) {
        this.governances = governances;
        this.authority = authority;
    }

    @EventListener
    void on(PersonEvents.GivingCustomRole event) {
        Condition below = POLICY_PROJECT_LINKS.PROJECT_ID.in(
                Namespaces.andBelow(event.namespace().key()));
        authority.require(
                event.tx(),
                governances.linked(event.tx(), below).stream()
                        .filter(policy -> policy.bound().pools().stream()
                                .anyMatch(pool -> pool.customRoles().contains(event.number())))
                        .flatMap(policy -> policy.linkedAt().stream())
                        .toList(),
                "This role is named by a policy");
    }
}
