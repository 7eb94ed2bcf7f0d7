package dev.countersign.sync;

import dev.countersign.access.Caller;
import dev.countersign.hosts.HostProperty;
import dev.countersign.organizations.Project;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Optional;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class CustomPropertyController {
    private final Transactions transactions;

    private final Pages pages;

    CustomPropertyController(Transactions transactions, Pages pages) {
        this.transactions = transactions;

        this.pages = pages;
    }

    @SchemaMapping
    PageConnection<HostProperty> customProperties(
            Project project, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(
                page,
                Optional.of(project)
                        .filter(Project::connected)
                        .map(connected -> transactions
                                .read(caller, tx -> MirroredRepositories.row(tx, project.key()))
                                .getProperties())
                        .map(stored -> List.of(StoredJson.read(stored, HostProperty[].class)))
                        .orElse(List.of()));
    }
}
