package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_RULES;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Reference;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Namespace;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class PolicyController {
    /**
     * A policy as one link brings it.
     *
     * @param inherited whether that link is above the group or project that was asked
     */
    record Listed(
            String id,
            String name,
            String description,
            boolean enabled,
            String yaml,
            Instant updatedAt,
            UUID key,
            PolicyType type,
            String linkedAt,
            UUID linkedAtKey,
            boolean linkedAtGroup,
            boolean inherited) {}

    record Rule(int position, String type, String yaml) {}

    private record Row(StoredPolicy policy, String linkedAt, UUID linkedAtKey, boolean linkedAtGroup) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;

    PolicyController(Transactions transactions, Authorizer authorizer, Pages pages) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Listed> approvalPolicies(
            Namespace namespace,
            @Argument Relationship relationship,
            @Argument boolean includeUnscoped,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return list(PolicyType.APPROVAL, namespace, relationship, includeUnscoped, page, caller);
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Listed> scanExecutionPolicies(
            Namespace namespace,
            @Argument Relationship relationship,
            @Argument boolean includeUnscoped,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return list(PolicyType.SCAN_EXECUTION, namespace, relationship, includeUnscoped, page, caller);
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Listed> policyBotPolicies(
            Namespace namespace,
            @Argument Relationship relationship,
            @Argument boolean includeUnscoped,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return list(PolicyType.POLICY_BOT, namespace, relationship, includeUnscoped, page, caller);
    }

    @SchemaMapping(typeName = "PolicyBotPolicy")
    Listing listing(Listed policy) {
        return ListedPolicy.fromYaml(policy.yaml()).listing();
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Listed> regoPolicies(
            Namespace namespace,
            @Argument Relationship relationship,
            @Argument boolean includeUnscoped,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        return list(PolicyType.REGO, namespace, relationship, includeUnscoped, page, caller);
    }

    @SchemaMapping(typeName = "RegoPolicy", field = "listing")
    Listing regoListing(Listed policy) {
        return listing(policy);
    }

    @SchemaMapping(typeName = "RegoPolicy")
    @Nullable
    String rego(Listed policy) {
        RegoSource source = ListedPolicy.fromYaml(policy.yaml()).rego();
        return source == null ? null : source.text();
    }

    @SchemaMapping(typeName = "SecurityPolicy")
    PageConnection<Rule> rules(Listed policy, @Arguments PageRequest page, @ContextValue Caller caller) {
        return pages.list(
                page,
                transactions.read(
                        caller,
                        tx -> tx.sql()
                                .selectFrom(POLICY_RULES)
                                .where(POLICY_RULES.POLICY_ID.eq(policy.key()))
                                .orderBy(POLICY_RULES.POSITION)
                                .fetch(row -> new Rule(row.getPosition() + 1, row.getType(), row.getYaml()))));
    }

    private PageConnection<Listed> list(
            PolicyType type,
            Namespace namespace,
            Relationship relationship,
            boolean includeUnscoped,
            PageRequest page,
            Caller caller) {
        Condition which = relationship
                .from(namespace)
                .and(type.isThis())
                .and(authorizer.permits(caller, Permission.READ_POLICY, DSL.val(namespace.key())))
                .and(includeUnscoped || namespace instanceof Group ? DSL.noCondition() : inScopeOf(namespace));
        return transactions.read(caller, tx -> {
            List<Row> rows = tx.sql()
                    .select(POLICIES.fields())
                    .select(NAMESPACES.FULL_PATH, NAMESPACES.ID, NAMESPACES.KIND)
                    .from(POLICY_CONFIGURATIONS)
                    .join(POLICIES)
                    .on(POLICIES.POLICY_PROJECT_ID.eq(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID))
                    .join(NAMESPACES)
                    .on(NAMESPACES.ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID))
                    .where(which)
                    .orderBy(NAMESPACES.FULL_PATH_KEY, POLICIES.POSITION)
                    .fetch(row -> new Row(
                            StoredPolicy.of(row.into(POLICIES)),
                            row.get(NAMESPACES.FULL_PATH),
                            row.get(NAMESPACES.ID),
                            row.get(NAMESPACES.KIND).equals(Reference.Kind.GROUP.name())));
            return pages.list(page, rows)
                    .map(row -> listed(
                            tx,
                            type,
                            row,
                            relationship != Relationship.DESCENDANT
                                    && !row.linkedAtKey().equals(namespace.key())));
        });
    }

    @BatchMapping(typeName = "SecurityPolicy")
    List<List<String>> unresolvedReferences(List<Listed> policies, @ContextValue Caller caller) {
        Map<UUID, List<String>> unresolved = transactions.read(
                caller,
                tx -> PolicyReferences.unresolved(
                        tx, policies.stream().map(Listed::key).toList()));
        return policies.stream()
                .map(policy -> unresolved.getOrDefault(policy.key(), List.of()))
                .toList();
    }

    private static Listed listed(Tx tx, PolicyType type, Row row, boolean inherited) {
        StoredPolicy stored = row.policy();
        return new Listed(
                StoredPolicy.id(stored.key()),
                stored.name(),
                stored.description(),
                stored.enabled(),
                Blob.load(tx, stored.checksum(), String.class),
                stored.updatedAt(),
                stored.key(),
                type,
                row.linkedAt(),
                row.linkedAtKey(),
                row.linkedAtGroup(),
                inherited);
    }

    /** Asks the scope and not the links, which leave out disabled policies. */
    private static Condition inScopeOf(Namespace project) {
        return DSL.row(DSL.val(project.key()), POLICIES.ID, POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .in(PolicyLinks.candidates().where(PROJECTS.ID.eq(project.key()), ScopeSql.inScope()));
    }
}
