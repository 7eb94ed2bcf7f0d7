package dev.countersign.policies;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Diagnostic;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.MutationOutcome;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.policies.PolicyProjectController.ChangePayload;
import graphql.schema.DataFetchingEnvironment;
import java.util.ArrayList;
import java.util.List;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyFileController {
    record FileInput(
            String projectPath,
            String path,
            String content,
            @Nullable String replaces) {}

    record DeleteInput(String projectPath, String path) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final ReportedFiles files;
    private final Pages pages;

    PolicyFileController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            ReportedFiles files,
            Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.files = files;
        this.pages = pages;
    }

    @SchemaMapping
    @Nullable
    PolicyFileState policyFile(Project project, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> PolicyFiles.find(tx, project.key())
                                .filter(file -> authorizer.can(tx, Permission.READ_POLICY_FILE, project.key())))
                .orElse(null);
    }

    @SchemaMapping
    PageConnection<PolicyFileState> policyFiles(
            Project project, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(
                page,
                transactions.read(
                        caller,
                        tx -> authorizer.can(tx, Permission.READ_POLICY_FILE, project.key())
                                ? PolicyFileRows.all(tx, project.key(), DSL.noCondition())
                                : List.of()));
    }

    @SchemaMapping(typeName = "PolicyFileUpdatePayload")
    List<Diagnostic> validationErrors(DataFetchingEnvironment environment) {
        List<Diagnostic> errors = new ArrayList<>();
        for (RefusalException.Problem problem : MutationOutcome.of(environment).problems()) {
            if (problem.line() != null && problem.column() != null) {
                errors.add(new Diagnostic(problem.message(), problem.line(), problem.column()));
            }
        }
        return errors;
    }

    @MutationMapping
    PolicyFiles.Written policyFileUpdate(@Argument FileInput input, @ContextValue Caller caller) {
        return files.write(
                caller,
                tx -> {
                    Project project = permitted.project(tx, input.projectPath(), Permission.WRITE_POLICY_FILE);
                    PolicyFileRows.requireUnchanged(tx, project, input.path(), input.replaces());
                    return project;
                },
                input.path(),
                input.content());
    }

    @MutationMapping
    ChangePayload policyFileDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        return transactions.restructure(
                caller,
                tx -> new ChangePayload(files.delete(
                        tx, permitted.project(tx, input.projectPath(), Permission.WRITE_POLICY_FILE), input.path())));
    }
}
