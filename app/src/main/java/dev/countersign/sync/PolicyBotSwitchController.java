package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.audit.Audit;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Transactions;
import dev.countersign.policies.Governances;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyBotSwitchController {
    record SwitchInput(String fullPath, boolean undo) {}

    record SwitchPayload(int count) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Governances governances;

    PolicyBotSwitchController(
            Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Governances governances) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.governances = governances;
    }

    @BatchMapping(typeName = "Project", field = "policyBotSwitch")
    List<PolicyBotSwap.State> states(List<Project> projects, @ContextValue Caller caller) {
        Map<UUID, PolicyBotSwap.State> states = transactions.read(
                caller,
                tx -> tx.sql()
                        .selectFrom(HOST_REPOSITORIES)
                        .where(HOST_REPOSITORIES.ID.in(
                                projects.stream().map(Project::key).toList()))
                        .fetchMap(HOST_REPOSITORIES.ID, PolicyBotSwap.State::of));
        return projects.stream()
                .map(project -> states.getOrDefault(project.key(), PolicyBotSwap.State.NONE))
                .toList();
    }

    @MutationMapping
    SwitchPayload policyBotSwitch(@Argument SwitchInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        return transactions.restructure(caller, tx -> {
            Namespace namespace = permitted.require(tx, input.fullPath(), Permission.READ_POLICY);
            Set<PolicyBotSwap.State> from = input.undo()
                    ? EnumSet.of(PolicyBotSwap.State.SWITCHING, PolicyBotSwap.State.SWITCHED)
                    : EnumSet.of(PolicyBotSwap.State.NONE, PolicyBotSwap.State.UNDOING);
            List<UUID> inUse = HostConnections.all(tx).stream()
                    .filter(connection -> !connection.released())
                    .map(HostConnection::key)
                    .toList();
            List<UUID> projects = tx
                    .sql()
                    .fetch(
                            HOST_REPOSITORIES,
                            HOST_REPOSITORIES.ID.in(Namespaces.andBelow(namespace.key())),
                            HOST_REPOSITORIES.CONNECTION_ID.in(inUse))
                    .stream()
                    .filter(row -> from.contains(PolicyBotSwap.State.of(row)))
                    .map(HostRepositoriesRecord::getId)
                    // Where we find no file, our status would pass what policy-bot's holds back.
                    .filter(key -> input.undo()
                            || governances
                                    .of(tx, Namespaces.project(tx, key))
                                    .own()
                                    .governs())
                    .toList();
            if (!projects.isEmpty()) {
                PolicyBotSwap.set(
                        tx, projects, input.undo() ? PolicyBotSwap.State.UNDOING : PolicyBotSwap.State.SWITCHING);
                Audit.record(
                        tx,
                        input.undo() ? "policy_bot.switch_back" : "policy_bot.switch",
                        namespace.fullPath(),
                        Map.of("repositories", projects.size()));
            }
            return new SwitchPayload(projects.size());
        });
    }
}
