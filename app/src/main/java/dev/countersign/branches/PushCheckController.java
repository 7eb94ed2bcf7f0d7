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
    private record Answer(Check check, Optional<PushVetoes.Verdict> bypass) {
        static Answer refused(Check.Code code, String message) {
            return new Answer(Check.refused(code, message), Optional.empty());
        }
    }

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
        Optional<Answer> answer = transactions.read(
                caller,
                tx -> authorizer.can(tx, Permission.CHECK_PUSH, project.key())
                        ? Optional.of(check(tx, Namespaces.project(tx, project.key()), name, username, kind))
                        : Optional.empty());
        answer.flatMap(Answer::bypass)
                .ifPresent(bypass -> transactions.writeAndForget(
                        caller, tx -> bypass.recordBypass(tx, project, name, kind, username)));
        return answer.map(Answer::check).orElse(null);
    }

    private Answer check(Tx tx, Project project, String branch, String username, PushKind kind) {
        if (project.archived()) {
            return Answer.refused(Check.Code.ARCHIVED, project.fullPath() + " is archived.");
        }
        Optional<Caller> pusher = Users.find(tx, username)
                .map(user -> user.asCaller(tx))
                .filter(user -> authorizer.can(tx, user, Permission.PUSH_CODE, project));
        if (pusher.isEmpty()) {
            return Answer.refused(
                    Check.Code.NO_ACCESS,
                    Inputs.quote(username) + " is blocked, or has no role that may push to " + project.fullPath()
                            + ".");
        }
        PushVetoes.Verdict verdict =
                vetoes.against(tx, project, branch, kind, pusher.get().userId());
        List<Check.Reason> reasons = new ArrayList<>();
        verdict.vetoes().forEach(veto -> reasons.add(new Check.Reason(Check.Code.BLOCKED_BY_POLICY, veto)));
        protection(tx, project, branch, pusher.get(), kind)
                .ifPresent(why ->
                        reasons.add(new Check.Reason(Check.Code.PROTECTED_BRANCH, branch + " is protected: " + why)));
        return new Answer(
                new Check(reasons),
                Optional.of(verdict)
                        .filter(any -> reasons.isEmpty() && !verdict.bypassed().isEmpty()));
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
