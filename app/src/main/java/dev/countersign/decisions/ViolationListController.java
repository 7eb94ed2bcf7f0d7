package dev.countersign.decisions;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.PROJECT_FRAMEWORKS;
import static dev.countersign.decisions.ViolationSearch.BLOCKING;
import static dev.countersign.decisions.ViolationSearch.COUNT;
import static dev.countersign.decisions.ViolationSearch.POLICY_ID;
import static dev.countersign.decisions.ViolationSearch.POLICY_NAME;
import static dev.countersign.decisions.ViolationSearch.POSITION;
import static dev.countersign.decisions.ViolationSearch.ROWS;
import static dev.countersign.decisions.ViolationSearch.SEVERITY;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Severity;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** Lists and counts violations across merge requests. */
@Controller
class ViolationListController {
    private static final Pattern KEY = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12} [0-9]{1,9}");

    enum Dimension {
        GROUP,
        POLICY,
        SEVERITY,
        FRAMEWORK
    }

    record ViolationTally(
            UUID mergeRequestKey,
            String policyId,
            String policyName,
            @Nullable Severity severity,
            int count,
            boolean blocking) {}

    record ViolationCount(@Nullable String key, @Nullable String name, int violations, int mergeRequests) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;

    ViolationListController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<ViolationTally> violations(
            Namespace namespace,
            @Arguments ViolationSearch search,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition which = readable(caller, namespace).and(search.condition());
        return pages.seek(
                page,
                KEY,
                (after, size) -> transactions.read(
                        caller,
                        tx -> tx.sql()
                                .select(MERGE_REQUESTS.ID, POSITION, POLICY_ID, POLICY_NAME, SEVERITY, COUNT, BLOCKING)
                                .from(ROWS)
                                .where(which, later(after))
                                .orderBy(MERGE_REQUESTS.ID, POSITION)
                                .limit(size)
                                .fetch(row -> Map.entry(
                                        row.value1() + " " + row.value2(),
                                        new ViolationTally(
                                                row.value1(),
                                                row.value3(),
                                                row.value4(),
                                                row.value5() == null ? null : Severity.valueOf(row.value5()),
                                                row.value6(),
                                                row.value7())))),
                () -> transactions.read(caller, tx -> tx.sql().fetchCount(ROWS, which)));
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<ViolationCount> violationCounts(
            Namespace namespace,
            @Argument Dimension by,
            @Arguments ViolationSearch search,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition which = readable(caller, namespace).and(search.condition());
        return pages.list(page, transactions.read(caller, tx -> switch (by) {
            case POLICY -> count(tx, ROWS, which, POLICY_ID, POLICY_NAME);
            case SEVERITY -> count(tx, ROWS, which, SEVERITY, SEVERITY);
            case GROUP ->
                count(
                        tx,
                        ROWS.join(NAMESPACE_ANCESTORS)
                                .on(NAMESPACE_ANCESTORS.NAMESPACE_ID.eq(MERGE_REQUESTS.PROJECT_ID))
                                .join(NAMESPACES)
                                .on(NAMESPACES.ID.eq(NAMESPACE_ANCESTORS.ANCESTOR_ID)),
                        which.and(
                                namespace instanceof Project
                                        ? NAMESPACES.ID.eq(namespace.key())
                                        : NAMESPACES.PARENT_ID.eq(namespace.key())),
                        NAMESPACES.FULL_PATH,
                        NAMESPACES.NAME);
            case FRAMEWORK ->
                count(
                                tx,
                                ROWS.join(PROJECT_FRAMEWORKS)
                                        .on(PROJECT_FRAMEWORKS.PROJECT_ID.eq(MERGE_REQUESTS.PROJECT_ID))
                                        .join(COMPLIANCE_FRAMEWORKS)
                                        .on(COMPLIANCE_FRAMEWORKS.ID.eq(PROJECT_FRAMEWORKS.FRAMEWORK_ID)),
                                which.and(authorizer.permits(
                                        caller, Permission.READ_COMPLIANCE_FRAMEWORK, MERGE_REQUESTS.PROJECT_ID)),
                                COMPLIANCE_FRAMEWORKS.ID.cast(String.class),
                                COMPLIANCE_FRAMEWORKS.NAME)
                        .stream()
                        .map(each -> new ViolationCount(
                                Ids.global(ComplianceFramework.TYPE, UUID.fromString(each.key())),
                                each.name(),
                                each.violations(),
                                each.mergeRequests()))
                        .toList();
        }));
    }

    @BatchMapping
    List<MergeRequest> mergeRequest(List<ViolationTally> tallies, @ContextValue Caller caller) {
        Map<UUID, MergeRequest> found = transactions
                .read(
                        caller,
                        tx -> MergeRequests.all(
                                tx,
                                SqlArrays.among(
                                        MERGE_REQUESTS.ID,
                                        tallies.stream()
                                                .map(ViolationTally::mergeRequestKey)
                                                .toList())))
                .stream()
                .collect(toMap(MergeRequest::key, each -> each));
        return tallies.stream().map(tally -> found.get(tally.mergeRequestKey())).toList();
    }

    private Condition readable(Caller caller, Namespace namespace) {
        return MERGE_REQUESTS
                .PROJECT_ID
                .in(Namespaces.andBelow(namespace.key()))
                .and(authorizer.permits(caller, Permission.READ_MERGE_REQUEST, MERGE_REQUESTS.PROJECT_ID));
    }

    private static Condition later(String key) {
        if (key.isEmpty()) {
            return DSL.noCondition();
        }
        String[] parts = key.split(" ", -1);
        UUID mergeRequest = UUID.fromString(parts[0]);
        return MERGE_REQUESTS
                .ID
                .ge(mergeRequest)
                .and(MERGE_REQUESTS.ID.gt(mergeRequest).or(POSITION.gt(Long.parseLong(parts[1]))));
    }

    /** Most first. */
    private static List<ViolationCount> count(
            Tx tx, Table<?> rows, Condition which, Field<String> key, Field<String> name) {
        Field<Integer> violations = DSL.sum(COUNT).cast(Integer.class);
        return tx.sql()
                .select(key.as("key"), DSL.min(name), violations, DSL.countDistinct(MERGE_REQUESTS.ID))
                .from(rows)
                .where(which)
                .groupBy(key)
                .orderBy(violations.desc(), key)
                .fetch(row -> new ViolationCount(row.value1(), row.value2(), row.value3(), row.value4()));
    }
}
