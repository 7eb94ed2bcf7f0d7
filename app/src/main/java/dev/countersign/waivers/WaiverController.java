package dev.countersign.waivers;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.WAIVERS;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.access.Persons;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.annotation.Bean;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class WaiverController {
    enum Awaiting {
        GRANT,
        REVIEW;

        Condition condition(Tx tx) {
            return switch (this) {
                case GRANT -> WaiverState.column(tx).eq(WaiverState.REQUESTED.name());
                case REVIEW -> WaiverState.AWAITS_REVIEW;
            };
        }
    }

    record Search(
            @Nullable List<WaiverState> state,
            StoredWaiver.@Nullable Kind kind,
            @Nullable Awaiting awaiting) {
        Condition condition(Tx tx) {
            return DSL.and(
                    state == null
                            ? DSL.noCondition()
                            : WaiverState.column(tx)
                                    .in(state.stream().map(WaiverState::name).toList()),
                    kind == null ? DSL.noCondition() : WAIVERS.KIND.eq(kind.name()),
                    awaiting == null ? DSL.noCondition() : awaiting.condition(tx));
        }
    }

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;

    WaiverController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<StoredWaiver> waivers(
            Namespace namespace, @Arguments Search search, @Arguments PageRequest page, @ContextValue Caller caller) {
        return list(
                caller,
                page,
                search,
                WAIVERS.PROJECT_ID
                        .in(Namespaces.andBelow(namespace.key()))
                        .and(authorizer.permits(caller, Permission.READ_MERGE_REQUEST, WAIVERS.PROJECT_ID))
                        // Its project may have been moved away from those who have to review it.
                        .or(WaiverState.AWAITS_REVIEW.andExists(DSL.selectOne()
                                .from(NAMESPACES)
                                .where(
                                        NAMESPACES.ID.eq(DSL.any(WAIVERS.LINKS)),
                                        NAMESPACES.ID.in(Namespaces.andBelow(namespace.key())),
                                        authorizer.permits(caller, Permission.GRANT_WAIVER, NAMESPACES.ID)))));
    }

    @QueryMapping
    PageConnection<StoredWaiver> waiversAwaitingMe(@Arguments PageRequest page, @ContextValue Caller caller) {
        Condition mine = DSL.and(
                WAIVERS.REQUESTED_BY.notIn(Persons.rowsOf(caller.userId())),
                authorizer.permits(caller, Permission.READ_MERGE_REQUEST, WAIVERS.PROJECT_ID),
                DSL.notExists(DSL.selectOne()
                        .from(NAMESPACES)
                        .where(NAMESPACES.ID.eq(DSL.any(WAIVERS.LINKS)))
                        .andNot(authorizer.permits(caller, Permission.GRANT_WAIVER, NAMESPACES.ID))));
        return pages.query(
                caller,
                page,
                WAIVERS.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .selectFrom(WAIVERS)
                        .where(mine, Awaiting.GRANT.condition(tx).or(Awaiting.REVIEW.condition(tx))),
                StoredWaiver::of);
    }

    @SchemaMapping(field = "waivers")
    PageConnection<StoredWaiver> waiversOf(
            MergeRequest mergeRequest,
            @Arguments Search search,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return list(
                caller,
                page,
                search,
                WAIVERS.PROJECT_ID
                        .eq(mergeRequest.projectKey())
                        .and(WAIVERS.MERGE_REQUEST_ID.isNull().or(WAIVERS.MERGE_REQUEST_ID.eq(mergeRequest.key()))));
    }

    @SchemaMapping(typeName = "Namespace")
    @Nullable
    String emergencyGroupPath(Namespace namespace, @ContextValue Caller caller) {
        return transactions
                .read(
                        caller,
                        tx -> EmergencyGroups.of(tx, namespace)
                                .filter(any -> authorizer.can(tx, Permission.READ_POLICY, namespace.key())))
                .map(Group::fullPath)
                .orElse(null);
    }

    @BatchMapping(typeName = StoredWaiver.TYPE)
    List<WaiverState> state(List<StoredWaiver> waivers, @ContextValue Caller caller) {
        List<UUID> keys = waivers.stream().map(StoredWaiver::key).toList();
        return keys.stream()
                .map(transactions.read(caller, tx -> WaiverState.of(tx, keys))::get)
                .toList();
    }

    @BatchMapping(typeName = StoredWaiver.TYPE)
    List<String> projectPath(List<StoredWaiver> waivers, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Namespaces.fullPaths(tx, waivers, StoredWaiver::projectKey));
    }

    @BatchMapping(typeName = StoredWaiver.TYPE)
    Map<StoredWaiver, User> tokenIssuedBy(List<StoredWaiver> waivers, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, waivers, StoredWaiver::tokenIssuerKey));
    }

    @BatchMapping(typeName = "WaiverSubject")
    Map<StoredWaiver.Subject, String> iid(List<StoredWaiver.Subject> subjects, @ContextValue Caller caller) {
        List<UUID> keys = subjects.stream()
                .flatMap(each -> Stream.ofNullable(each.mergeRequestKey()))
                .toList();
        Map<UUID, String> numbers =
                transactions
                        .read(caller, tx -> MergeRequests.all(tx, SqlArrays.among(MERGE_REQUESTS.ID, keys)))
                        .stream()
                        .collect(toMap(MergeRequest::key, MergeRequest::iid));
        Map<StoredWaiver.Subject, String> loaded = new HashMap<>();
        subjects.forEach(subject -> loaded.computeIfAbsent(subject, each -> numbers.get(each.mergeRequestKey())));
        return loaded;
    }

    @SchemaMapping(typeName = "WaiverSubject")
    @Nullable
    String mergeRequestId(StoredWaiver.Subject subject) {
        return subject.mergeRequestKey() == null ? null : Ids.global(MergeRequest.TYPE, subject.mergeRequestKey());
    }

    @BatchMapping(typeName = "WaiverStep")
    Map<StoredWaiver.Step, User> user(List<StoredWaiver.Step> steps, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, steps, StoredWaiver.Step::userKey));
    }

    private PageConnection<StoredWaiver> list(Caller caller, PageRequest page, Search search, Condition which) {
        return pages.query(
                caller,
                page,
                WAIVERS.ID,
                /* newestFirst= */ true,
                tx -> tx.sql().selectFrom(WAIVERS).where(which, search.condition(tx)),
                StoredWaiver::of);
    }

    @Bean
    static NodeSource<StoredWaiver> waiverSource() {
        return new NodeSource<>(
                StoredWaiver.TYPE,
                StoredWaiver.class,
                (tx, key) -> tx.sql().fetchOptional(WAIVERS, WAIVERS.ID.eq(key)).map(StoredWaiver::of),
                Permission.READ_MERGE_REQUEST,
                StoredWaiver::projectKey);
    }
}
