package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class BranchHoldController {
    record AcceptInput(String projectPath, String name) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final BranchCoverage coverage;
    private final LinkAuthority authority;
    private final Pages pages;

    BranchHoldController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            BranchCoverage coverage,
            LinkAuthority authority,
            Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.coverage = coverage;
        this.authority = authority;
        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<BranchHolds.Hold> heldBranches(
            Project project, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(
                page,
                transactions.read(
                        caller,
                        tx -> authorizer.can(tx, Permission.READ_POLICY, project.key())
                                ? BranchHolds.of(tx, project)
                                : List.of()));
    }

    @MutationMapping
    Done heldBranchAccept(@Argument AcceptInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(caller, tx -> {
            Project project = permitted.project(tx, input.projectPath(), Permission.LINK_POLICY_PROJECT);
            List<BranchHolds.Hold> holds = BranchHolds.of(tx, project).stream()
                    .filter(hold -> hold.name().equals(input.name()) && !hold.accepted())
                    .toList();
            if (holds.isEmpty()) {
                throw RefusalException.conflict(
                        "No change of " + Inputs.quote(input.name()) + " is held. heldBranches lists those that are.");
            }
            BranchDemands demands = coverage.demandsOn(tx, project);
            if (holds.stream()
                    .anyMatch(hold -> hold.kind() != BranchHolds.Kind.PUSHES_OPENED
                            && hold.kind() != BranchHolds.Kind.TIP_REPLACED)) {
                demands.againstModifying(input.name(), "letting go of " + input.name())
                        .ifPresent(why -> {
                            throw new RefusalException(RefusalException.Code.BLOCKED_BY_POLICY, why);
                        });
            }
            authority.require(tx, demands.linksCovering(tx, input.name()), "This would loosen a branch under a policy");
            if (holds.stream().anyMatch(hold -> hold.kind() == BranchHolds.Kind.TIP_REPLACED)) {
                authority.require(
                        tx,
                        PolicyConfigurations.linkedAt(tx, project),
                        "This would replace the file of a policy project");
            }
            holds.forEach(hold -> BranchHolds.accept(tx, project, hold));
        });
        return new Done();
    }
}
