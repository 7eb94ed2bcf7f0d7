package dev.countersign.branches;

import static dev.countersign.db.Tables.BRANCH_RULES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class BranchRuleController {
    record CreateInput(
            @Nullable String projectPath,
            @Nullable String groupPath,
            String name,
            BranchRule.@Nullable BranchProtection branchProtection) {}

    record UpdateInput(String id, String name, BranchRule.@Nullable BranchProtection branchProtection) {}

    record DeleteInput(String id) {}

    record RulePayload(BranchRule branchRule) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Pages pages;

    BranchRuleController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<BranchRule> branchRules(
            Namespace namespace,
            @Argument boolean includeInherited,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition which = includeInherited
                ? BRANCH_RULES.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key()))
                : BRANCH_RULES.NAMESPACE_ID.eq(namespace.key());
        return pages.query(
                caller,
                page,
                BRANCH_RULES.ID,
                tx -> tx.sql()
                        .selectFrom(BRANCH_RULES)
                        .where(
                                which,
                                authorizer.permits(caller, Permission.READ_BRANCH_RULE, DSL.val(namespace.key()))),
                BranchRule::of);
    }

    @SchemaMapping
    BranchRule.BranchProtection branchProtection(BranchRule rule) {
        return new BranchRule.BranchProtection(rule.allowForcePush());
    }

    @BatchMapping
    List<String> sourcePath(List<BranchRule> rules, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, rules, BranchRule::namespaceKey));
    }

    @MutationMapping
    RulePayload branchRuleCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        boolean allowForcePush =
                input.branchProtection() != null && input.branchProtection().allowForcePush();
        return new RulePayload(transactions.restructure(
                caller, tx -> BranchRules.create(tx, owner(tx, input), input.name(), allowForcePush)));
    }

    @MutationMapping
    RulePayload branchRuleUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            BranchRule rule = permittedRule(tx, input.id(), Permission.MANAGE_BRANCH_RULE);
            if (!input.name().equals(rule.name())) {
                authorizer.require(tx, Permission.UNPROTECT_BRANCH, rule);
            }
            boolean allowForcePush = input.branchProtection() == null
                    ? rule.allowForcePush()
                    : input.branchProtection().allowForcePush();
            return new RulePayload(BranchRules.update(tx, rule, input.name(), allowForcePush));
        });
    }

    @MutationMapping
    Done branchRuleDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(
                caller, tx -> BranchRules.delete(tx, permittedRule(tx, input.id(), Permission.UNPROTECT_BRANCH)));
        return new Done();
    }

    private Namespace owner(Tx tx, CreateInput input) {
        if (input.projectPath() != null && input.groupPath() == null) {
            return permitted.project(tx, input.projectPath(), Permission.MANAGE_BRANCH_RULE);
        }
        if (input.groupPath() != null && input.projectPath() == null) {
            return permitted.group(tx, input.groupPath(), Permission.MANAGE_BRANCH_RULE);
        }
        throw RefusalException.invalid("Give exactly one of projectPath and groupPath.");
    }

    private BranchRule permittedRule(Tx tx, String id, Permission permission) {
        BranchRule rule = BranchRules.all(tx, BRANCH_RULES.ID.eq(Ids.parse(BranchRule.TYPE, id))).stream()
                .findFirst()
                .orElseThrow(NotFoundException::new);
        authorizer.require(tx, permission, rule);
        return rule;
    }

    @Bean
    static NodeSource<BranchRule> branchRuleSource() {
        return NodeSource.ofResource(
                BranchRule.TYPE,
                BranchRule.class,
                (tx, key) ->
                        BranchRules.all(tx, BRANCH_RULES.ID.eq(key)).stream().findFirst(),
                Permission.READ_BRANCH_RULE);
    }
}
