package dev.countersign.sync;

import static dev.countersign.db.Tables.GATE_BYPASSES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.LinkAccounts;
import dev.countersign.policies.LinkAuthority;
import java.util.List;
import java.util.Map;
import org.jooq.Condition;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

/** Has someone else look at what a break-glass account did. */
@Controller
class BypassReviewController {
    record ReviewInput(String id, String comment) {}

    record ReviewPayload(GateBypass gateBypass) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final LinkAuthority authority;
    private final BranchCoverage coverage;

    BypassReviewController(
            Transactions transactions, Authorizer authorizer, LinkAuthority authority, BranchCoverage coverage) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.authority = authority;
        this.coverage = coverage;
    }

    @BatchMapping
    Map<GateBypass, User> reviewedBy(List<GateBypass> bypasses, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, bypasses, GateBypass::reviewerKey));
    }

    @MutationMapping
    ReviewPayload gateBypassReview(@Argument ReviewInput input, @ContextValue Caller caller) {
        Authorizer.requireUsable(caller, Permission.LINK_POLICY_PROJECT);
        Condition which = GATE_BYPASSES.ID.eq(Ids.parse(GateBypass.TYPE, input.id()));
        return transactions.write(caller, tx -> {
            GateBypass bypass = tx.sql()
                    .fetchOptional(GATE_BYPASSES, which)
                    .map(GateBypass::of)
                    .orElseThrow(NotFoundException::new);
            Project project = Namespaces.project(tx, bypass.projectKey());
            authorizer.require(tx, Permission.LINK_POLICY_PROJECT, project);
            authority.require(
                    tx,
                    LinkAccounts.links(
                            tx, project, coverage.demandsOn(tx, project).governance()),
                    "This got past a policy");
            String comment = Inputs.description(input.comment());
            if (comment.isBlank()) {
                throw RefusalException.invalid("Say in comment what the review found.");
            }
            if (caller.serviceAccount()
                    || (bypass.userKey() != null
                            && Users.get(tx, bypass.userKey()).key().equals(caller.userId()))) {
                throw RefusalException.conflict("A person other than the one who did it has to review it.");
            }
            int reviewed = tx.sql()
                    .update(GATE_BYPASSES)
                    .set(GATE_BYPASSES.REVIEWED_BY, caller.userId())
                    .set(GATE_BYPASSES.REVIEWED_AT, tx.now())
                    .set(GATE_BYPASSES.REVIEW_COMMENT, comment)
                    .where(which, GATE_BYPASSES.BREAK_GLASS.isTrue(), GATE_BYPASSES.REVIEWED_AT.isNull())
                    .execute();
            if (reviewed == 0) {
                throw RefusalException.conflict(
                        bypass.breakGlass()
                                ? "It has been reviewed already."
                                : "Only what a break-glass account did awaits review.");
            }
            Audit.record(
                    tx,
                    "gate.review",
                    project.fullPath(),
                    Map.of("id", bypass.id(), "branch", bypass.branch(), "sha", bypass.sha(), "comment", comment));
            return new ReviewPayload(GateBypass.of(tx.sql().fetchSingle(GATE_BYPASSES, which)));
        });
    }
}
