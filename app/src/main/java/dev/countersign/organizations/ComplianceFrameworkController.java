package dev.countersign.organizations;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ComplianceFrameworkController {
    record CreateInput(
            String namespacePath,
            ComplianceFrameworks.Params params,
            @Nullable Integer number) {}

    record CreatePayload(ComplianceFramework framework) {}

    record UpdateInput(String id, ComplianceFrameworks.Params params) {}

    record UpdatePayload(ComplianceFramework complianceFramework) {}

    record DestroyInput(String id) {}

    record AssignInput(String projectId, List<String> complianceFrameworkIds) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Pages pages;

    ComplianceFrameworkController(
            Transactions transactions, Authorizer authorizer, PermittedNamespaces permitted, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<ComplianceFramework> complianceFrameworks(
            Namespace namespace, @Arguments PageRequest page, @ContextValue Caller caller) {
        Condition which = namespace instanceof Project project
                ? ComplianceFrameworks.labelling(project)
                : ComplianceFrameworks.availableTo(namespace);
        return pages.query(
                caller,
                page,
                COMPLIANCE_FRAMEWORKS.ID,
                tx -> tx.sql()
                        .selectFrom(COMPLIANCE_FRAMEWORKS)
                        .where(
                                which,
                                authorizer.permits(
                                        caller, Permission.READ_COMPLIANCE_FRAMEWORK, DSL.val(namespace.key()))),
                ComplianceFramework::of);
    }

    @MutationMapping
    CreatePayload createComplianceFramework(@Argument CreateInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Group group = permitted.group(tx, input.namespacePath(), Permission.MANAGE_COMPLIANCE_FRAMEWORK);
            return new CreatePayload(ComplianceFrameworks.create(tx, group, input.params(), input.number()));
        });
    }

    @MutationMapping
    UpdatePayload updateComplianceFramework(@Argument UpdateInput input, @ContextValue Caller caller) {
        return new UpdatePayload(transactions.restructure(
                caller, tx -> ComplianceFrameworks.update(tx, managed(tx, input.id()), input.params())));
    }

    @MutationMapping
    Done destroyComplianceFramework(@Argument DestroyInput input, @ContextValue Caller caller) {
        transactions.restructureAndForget(caller, tx -> ComplianceFrameworks.delete(tx, managed(tx, input.id())));
        return new Done();
    }

    @MutationMapping
    ProjectController.ProjectPayload projectUpdateComplianceFrameworks(
            @Argument AssignInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            Project project = permitted.projectById(tx, input.projectId(), Permission.ASSIGN_COMPLIANCE_FRAMEWORK);
            Set<UUID> keys = input.complianceFrameworkIds().stream()
                    .map(id -> Ids.parse(ComplianceFramework.TYPE, id))
                    .collect(toSet());
            ComplianceFrameworks.assign(tx, project, keys);
            return new ProjectController.ProjectPayload(project);
        });
    }

    private ComplianceFramework managed(Tx tx, String id) {
        Condition which = COMPLIANCE_FRAMEWORKS
                .ID
                .eq(Ids.parse(ComplianceFramework.TYPE, id))
                .and(authorizer.permits(
                        tx.actor(), Permission.MANAGE_COMPLIANCE_FRAMEWORK, COMPLIANCE_FRAMEWORKS.GROUP_ID));
        return ComplianceFrameworks.all(tx, which).stream().findFirst().orElseThrow(NotFoundException::new);
    }
}
