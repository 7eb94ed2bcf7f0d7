package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.UUID;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyHoldController {
    record ReleaseInput(String projectPath) {}

    private final Transactions transactions;
    private final Authorizer authorizer;

    private final LinkAuthority authority;
    private final Pages pages;

    PolicyHoldController(Transactions transactions, Authorizer authorizer, LinkAuthority authority, Pages pages) {

        this.transactions = transactions;
        this.authorizer = authorizer;

        this.authority = authority;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<PolicyHolds.Hold> heldPolicies(
            Project project, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(
                page,
                transactions.read(
                        caller,
                        tx -> authorizer.can(tx, Permission.READ_POLICY, project.key())
                                ? PolicyHolds.of(tx, project)
                                : List.of()));
    }

    @MutationMapping
    Done heldPoliciesRelease(@Argument ReleaseInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(caller, tx -> {
            if (!(Namespaces.find(tx, input.projectPath()).orElse(null) instanceof Project project)) {
                throw new NotFoundException();
            }
            List<UUID> linkedAt = PolicyHolds.of(tx, project).stream()
                    .map(PolicyHolds.Hold::namespaceKey)
                    .toList();
            // The project has left the groups where its holds are linked, so their owners may have no role on it any
            // more.
            if (linkedAt.stream().noneMatch(link -> authorizer.can(tx, Permission.LINK_POLICY_PROJECT, link))) {
                authorizer.require(tx, Permission.LINK_POLICY_PROJECT, project);
            }
            authority.require(tx, linkedAt, "This would release a policy");
            PolicyHolds.release(tx, project);
        });
        return new Done();
    }
}
