package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.LinkMode;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class RolloutController {
    record ModeInput(String fullPath, LinkMode mode) {}

    record EnforceInput(
            String fullPath,
            @Nullable String targetPath,
            @Nullable String framework,
            boolean enforced) {}

    record AccountsInput(
            String fullPath,
            @Nullable List<String> exemptBots,
            @Nullable List<String> breakGlassAccounts) {}

    record Accounts(List<String> exemptBots, List<String> breakGlassAccounts) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;

    RolloutController(Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
    }

    @SchemaMapping(typeName = "Namespace")
    @Nullable
    Accounts linkAccounts(Namespace namespace, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> Optional.of(namespace.key())
                                .filter(key -> authorizer.can(tx, Permission.READ_POLICY, key))
                                .map(key -> new Accounts(
                                        LinkAccounts.usernames(tx, key, LinkAccounts.Use.EXEMPT_BOT),
                                        LinkAccounts.usernames(tx, key, LinkAccounts.Use.BREAK_GLASS))))
                .orElse(null);
    }

    @MutationMapping
    Done policyLinkSetMode(@Argument ModeInput input, @ContextValue Caller caller) {
        return at(caller, input.fullPath(), (tx, namespace) -> LinkTargets.setMode(tx, namespace, input.mode()));
    }

    @MutationMapping
    Done policyLinkEnforce(@Argument EnforceInput input, @ContextValue Caller caller) {
        String path = input.targetPath();
        String framework = input.framework();
        return at(caller, input.fullPath(), (tx, namespace) -> {
            if ((path == null) == (framework == null)) {
                throw RefusalException.invalid("Give exactly one of targetPath and framework.");
            }
            LinkTargets.enforce(
                    tx,
                    namespace,
                    path == null ? null : permitted.require(tx, path, Permission.READ_POLICY),
                    framework == null ? null : framework(tx, namespace, framework),
                    input.enforced());
        });
    }

    @MutationMapping
    Done linkAccountsAssign(@Argument AccountsInput input, @ContextValue Caller caller) {
        List<String> bots = input.exemptBots();
        List<String> breakGlass = input.breakGlassAccounts();
        return at(caller, input.fullPath(), (tx, namespace) -> {
            if (bots != null) {
                LinkAccounts.assign(tx, namespace, LinkAccounts.Use.EXEMPT_BOT, Inputs.names("exemptBots", bots));
            }
            if (breakGlass != null) {
                LinkAccounts.assign(
                        tx, namespace, LinkAccounts.Use.BREAK_GLASS, Inputs.names("breakGlassAccounts", breakGlass));
            }
        });
    }

    private Done at(Caller caller, String fullPath, BiConsumer<Tx, Namespace> change) {
        transactions.restructureAndForget(
                caller, tx -> change.accept(tx, permitted.require(tx, fullPath, Permission.LINK_POLICY_PROJECT)));
        return new Done();
    }

    private static ComplianceFramework framework(Tx tx, Namespace link, String idOrName) {
        List<ComplianceFramework> found = ComplianceFrameworks.around(tx, link).stream()
                .filter(each -> each.isCalled(idOrName))
                .toList();
        if (found.size() != 1) {
            throw RefusalException.invalid(
                    found.isEmpty()
                            ? "No project of " + link.fullPath() + " can have a framework " + Inputs.quote(idOrName)
                                    + "."
                            : "Several frameworks are named " + Inputs.quote(idOrName) + ". Give the id.");
        }
        return found.get(0);
    }
}
