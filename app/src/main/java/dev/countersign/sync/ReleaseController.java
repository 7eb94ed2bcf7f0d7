package dev.countersign.sync;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.organizations.Organizations;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class ReleaseController {
    record ReleaseInput(String id, boolean confirm) {}

    record ReleasePayload(HostRelease release) {}

    record ResumeInput(String id) {}

    record OrganizationInput(String slug, boolean confirm) {}

    record OrganizationPayload(boolean finished, List<String> steps, List<String> leftovers) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Releases releases;
    private final Pages pages;

    ReleaseController(Transactions transactions, Authorizer authorizer, Releases releases, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.releases = releases;
        this.pages = pages;
    }

    @SchemaMapping
    HostRelease release(HostConnection connection, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> HostRelease.of(tx, connection));
    }

    @SchemaMapping
    PageConnection<HostRelease.Note> steps(
            HostRelease release, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(page, transactions.read(caller, release::steps));
    }

    @SchemaMapping
    PageConnection<HostRelease.Note> leftovers(
            HostRelease release, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(page, transactions.read(caller, release::leftovers));
    }

    @MutationMapping
    ReleasePayload hostConnectionRelease(@Argument ReleaseInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        UUID key = Ids.parse(HostConnection.TYPE, input.id());
        if (input.confirm()) {
            transactions.restructureAndForget(caller, tx -> releases.begin(tx, HostConnections.get(tx, key)));
        }
        return new ReleasePayload(transactions.read(caller, tx -> HostRelease.of(tx, HostConnections.get(tx, key))));
    }

    @MutationMapping
    Done hostConnectionResume(@Argument ResumeInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.MANAGE_HOST_CONNECTION);
        transactions.restructureAndForget(
                caller, tx -> releases.resume(tx, HostConnections.get(tx, Ids.parse(HostConnection.TYPE, input.id()))));
        return new Done();
    }

    @MutationMapping
    OrganizationPayload organizationRelease(@Argument OrganizationInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.DELETE_ORGANIZATION);
        Actor operator = Actor.operator(transactions
                .directory(sql -> Organizations.idOf(sql, input.slug()))
                .orElseThrow(NotFoundException::new));
        if (input.confirm()) {
            transactions.restructureAndForget(
                    operator, tx -> HostConnections.all(tx).forEach(connection -> releases.begin(tx, connection)));
        }
        return transactions.read(operator, tx -> {
            List<HostRelease> all = HostConnections.all(tx).stream()
                    .map(connection -> HostRelease.of(tx, connection))
                    .toList();
            return new OrganizationPayload(
                    all.stream().allMatch(each -> each.state() == HostRelease.State.FINISHED),
                    sentences(all, each -> each.steps(tx)),
                    sentences(all, each -> each.leftovers(tx)));
        });
    }

    private static List<String> sentences(
            List<HostRelease> releases, Function<HostRelease, List<HostRelease.Note>> notes) {
        return releases.stream()
                .map(notes)
                .flatMap(List::stream)
                .map(HostRelease.Note::sentence)
                .toList();
    }
}
