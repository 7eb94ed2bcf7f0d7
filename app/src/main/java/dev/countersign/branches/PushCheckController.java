package dev.countersign.branches;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Check;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PushCheckController {
    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PushVetoes vetoes;

    PushCheckController(Transactions transactions, Authorizer authorizer, PushVetoes vetoes) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.vetoes = vetoes;
    }

    @SchemaMapping
    @Nullable
    Check pushCheck(
            Project project,
            @Argument String branch,
            @Argument String username,
            @Argument PushKind kind,
            @ContextValue Caller caller) {
        String name = Inputs.branchName(branch);
        return transactions
                .read(
                        caller,
                        tx -> authorizer.can(tx, Permission.CHECK_PUSH, project.key())
                                ? Optional.of(check(tx, Namespaces.project(tx, project.key()), name, username, kind))
                                : Optional.<Check>empty())
                .orElse(null);
    }

    private Check check(Tx tx, Project project, String branch, String username, PushKind kind) {
        if (project.archived()) {
            return Check.refused(Check.Code.ARCHIVED, project.fullPath() + " is archived.");
        }
        Optional<Caller> pusher = Users.find(tx, username)
                .map(user -> user.asCaller(tx))
                .filter(user -> authorizer.can(tx, user, Permission.PUSH_CODE, project));
        if (pusher.isEmpty()) {
            return Check.refused(
                    Check.Code.NO_ACCESS,
                    Inputs.quote(username) + " is blocked, or has no role that may push to " + project.fullPath()
                            + ".");
        }
        List<Check.Reason> reasons = new ArrayList<>();
        vetoes.against(tx, project, branch, kind)
                .forEach(veto -> reasons.add(new Check.Reason(Check.Code.BLOCKED_BY_POLICY, veto)));
        protection(tx, project, branch, pusher.get(), kind)
                .ifPresent(why ->
                        reasons.add(new Check.Reason(Check.Code.PROTECTED_BRANCH, branch + " is protected: " + why)));
        return new Check(reasons);
    }

    private Optional<String> protection(Tx tx, Project project, String branch, Caller pusher, PushKind kind) {
        List<BranchRule> rules = BranchRules.inForce(tx, project).stream()
                .filter(rule -> rule.matches(branch))
                .toList();
        if (rules.isEmpty()) {
            return Optional.empty();
        }
        if (kind == PushKind.DELETE) {
            return Optional.of("it cannot be deleted.");
        }
        if (kind == PushKind.FORCE_PUSH && !rules.stream().allMatch(BranchRule::allowForcePush)) {
            return Optional.of("it cannot be force-pushed.");
        }
        return authorizer.can(tx, pusher, Permission.PUSH_TO_PROTECTED_BRANCH, project)
                ? Optional.empty()
                : Optional.of("pushing to it takes the maintainer role. Open a merge request instead.");
    }
}
