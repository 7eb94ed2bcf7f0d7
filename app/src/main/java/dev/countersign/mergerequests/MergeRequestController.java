package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.Objects.requireNonNull;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.engine.Status;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.platform.live.Watch;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.graphql.data.method.annotation.SubscriptionMapping;
import org.springframework.stereotype.Controller;
import reactor.core.publisher.Flux;

@Controller
class MergeRequestController {
    record MergeRequestPayload(MergeRequest mergeRequest) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Pages pages;
    private final PageAddresses addresses;
    private final ReportedMergeRequests reported;

    MergeRequestController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            Pages pages,
            ReportedMergeRequests reported,
            PageAddresses addresses) {
        this.addresses = addresses;
        this.reported = reported;
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.pages = pages;
    }

    @SchemaMapping
    @Nullable
    MergeRequest mergeRequest(Project project, @Argument String iid, @ContextValue Caller caller) {
        return MergeRequests.number(iid)
                .flatMap(number -> transactions.read(
                        caller,
                        tx -> MergeRequests.find(tx, project.key(), number)
                                .filter(found -> authorizer.can(tx, Permission.READ_MERGE_REQUEST, project.key()))))
                .orElse(null);
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<MergeRequest> mergeRequests(
            Namespace namespace,
            @Argument @Nullable MergeRequestState state,
            @Argument @Nullable String headSha,
            @Argument @Nullable List<Status> decisionStatus,
            @Argument @Nullable List<Status> enforcedStatus,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition which = DSL.and(
                MERGE_REQUESTS.PROJECT_ID.in(Namespaces.andBelow(namespace.key())),
                authorizer.permits(caller, Permission.READ_MERGE_REQUEST, MERGE_REQUESTS.PROJECT_ID),
                state == null ? DSL.noCondition() : MERGE_REQUESTS.STATE.eq(DSL.inline(state.name())),
                headSha == null ? DSL.noCondition() : MERGE_REQUESTS.HEAD_SHA.eq(headSha.toLowerCase(Locale.ROOT)),
                among(MERGE_REQUESTS.DECISION_STATUS, decisionStatus),
                among(MERGE_REQUESTS.ENFORCED_STATUS, enforcedStatus));
        return pages.query(caller, page, MERGE_REQUESTS.ID, tx -> MergeRequests.select(tx, which), MergeRequest::of);
    }

    @BatchMapping
    Map<MergeRequest, Project> project(List<MergeRequest> mergeRequests, @ContextValue Caller caller) {
        return permitted.projectsOf(caller, mergeRequests, MergeRequest::projectKey);
    }

    @BatchMapping
    List<String> pageUrl(List<MergeRequest> mergeRequests, @ContextValue Caller caller) {
        URI folder = transactions.read(caller, tx -> addresses.of(tx, PageAddresses.MERGE_REQUESTS));
        return mergeRequests.stream()
                .map(each -> folder.toString() + each.key())
                .toList();
    }

    @BatchMapping
    List<User> author(List<MergeRequest> mergeRequests, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.of(tx, mergeRequests, MergeRequest::authorKey));
    }

    @BatchMapping
    List<HeadChecks> checks(List<MergeRequest> mergeRequests, @ContextValue Caller caller) {
        Map<UUID, Facts> facts = transactions.read(
                caller,
                tx -> MergeRequests.facts(
                        tx, mergeRequests.stream().map(MergeRequest::key).toList()));
        return mergeRequests.stream()
                .map(each -> HeadChecks.of(requireNonNull(facts.get(each.key())), pages))
                .toList();
    }

    @MutationMapping
    MergeRequestPayload mergeRequestUpsert(@Argument UpsertInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> {
            Project project = permitted.project(tx, input.projectPath(), Permission.REPORT_MERGE_REQUEST);
            return new MergeRequestPayload(reported.upsert(tx, project, input));
        });
    }

    @SubscriptionMapping
    Flux<MergeRequest> mergeRequestDecision(
            @Argument String id, @ContextValue Caller caller, @ContextValue Watch watch) {
        return watch.on(mergeRequestSource().find(transactions, authorizer, caller, id), MergeRequest::key);
    }

    @Bean
    static NodeSource<MergeRequest> mergeRequestSource() {
        return NodeSource.ofResource(
                MergeRequest.TYPE,
                MergeRequest.class,
                (tx, key) -> MergeRequests.all(tx, MERGE_REQUESTS.ID.eq(key)).stream()
                        .findFirst(),
                Permission.READ_MERGE_REQUEST);
    }

    private static Condition among(Field<String> column, @Nullable List<Status> wanted) {
        return wanted == null
                ? DSL.noCondition()
                : column.in(wanted.stream().map(Status::name).toList());
    }
}
