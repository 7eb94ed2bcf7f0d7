package dev.countersign.policies;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.ENFORCED_PROJECTS;
import static dev.countersign.db.Tables.LINK_TARGETS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.PROJECT_FRAMEWORKS;
import static java.util.Objects.requireNonNull;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.EnforcedProjectsRecord;
import dev.countersign.engine.LinkMode;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Record2;
import org.jooq.Row2;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps where an observing link is enforced all the same, and which projects that comes to. Call it while restructuring. */
@Component
public class LinkTargets {
    /** For a query on {@code policy_configurations}. */
    static final Condition ENFORCES_SOMEWHERE = POLICY_CONFIGURATIONS
            .OBSERVING
            .isFalse()
            .orExists(DSL.selectOne()
                    .from(LINK_TARGETS)
                    .where(LINK_TARGETS.LINK_ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID)))
            .orExists(DSL.selectOne()
                    .from(ENFORCED_PROJECTS)
                    .where(ENFORCED_PROJECTS.LINK_ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID)));

    private static final Row2<UUID, UUID> PAIR = DSL.row(ENFORCED_PROJECTS.PROJECT_ID, ENFORCED_PROJECTS.LINK_ID);

    private final LinkAuthority authority;

    LinkTargets(LinkAuthority authority) {
        this.authority = authority;
    }

    /** Either mode holds for all of the link's projects, so its targets go. */
    static void setMode(Tx tx, Namespace namespace, LinkMode mode) {
        PolicyConfigurations.Link link = link(tx, namespace);
        int targets = tx.sql()
                        .deleteFrom(LINK_TARGETS)
                        .where(LINK_TARGETS.LINK_ID.eq(namespace.key()))
                        .execute()
                + tx.sql()
                        .deleteFrom(ENFORCED_PROJECTS)
                        .where(ENFORCED_PROJECTS.LINK_ID.eq(namespace.key()))
                        .execute();
        if (targets > 0 || link.mode() != mode) {
            tx.sql()
                    .update(POLICY_CONFIGURATIONS)
                    .set(POLICY_CONFIGURATIONS.OBSERVING, mode == LinkMode.OBSERVE)
                    .where(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(namespace.key()))
                    .execute();
            Audit.record(tx, "policy_project.set_mode", namespace.fullPath(), Map.of("mode", mode));
            PolicyReach.changed(
                    tx,
                    Namespaces.andBelow(namespace.key())
                            .union(DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                                    .from(POLICY_PROJECT_LINKS)
                                    .where(POLICY_PROJECT_LINKS.NAMESPACE_ID.eq(namespace.key())))
                            .union(DSL.select(DSL.val(link.policyProjectKey()))));
        }
    }

    /** One of the target and the framework is given. */
    static void enforce(
            Tx tx,
            Namespace namespace,
            @Nullable Namespace target,
            @Nullable ComplianceFramework framework,
            boolean enforced) {
        PolicyConfigurations.Link link = link(tx, namespace);
        if (link.mode() == LinkMode.ENFORCE) {
            throw RefusalException.conflict("The link at " + namespace.fullPath()
                    + " is enforced on all its projects. To choose among them, set it to OBSERVE first.");
        }
        if (target != null
                && !tx.sql().fetchValues(Namespaces.andAbove(target.key())).contains(namespace.key())
                && enforced) {
            throw RefusalException.invalid(target.fullPath() + " is not at or below " + namespace.fullPath() + ".");
        }
        UUID targetKey = target == null ? null : target.key();
        UUID frameworkKey = framework == null ? null : framework.key();
        String name = target == null ? requireNonNull(framework).name() : target.fullPath();
        int changed = enforced
                ? tx.sql()
                        .insertInto(
                                LINK_TARGETS,
                                LINK_TARGETS.LINK_ID,
                                LINK_TARGETS.NAMESPACE_ID,
                                LINK_TARGETS.FRAMEWORK_ID)
                        .values(namespace.key(), targetKey, frameworkKey)
                        .onConflictDoNothing()
                        .execute()
                : tx.sql()
                        .deleteFrom(LINK_TARGETS)
                        .where(
                                LINK_TARGETS.LINK_ID.eq(namespace.key()),
                                LINK_TARGETS.NAMESPACE_ID.isNotDistinctFrom(targetKey),
                                LINK_TARGETS.FRAMEWORK_ID.isNotDistinctFrom(frameworkKey))
                        .execute();
        if (changed == 0 && !enforced) {
            throw RefusalException.conflict("Enforcement was not turned on for " + Inputs.quote(name)
                    + " itself. The link's enforcedOn says where it was.");
        }
        if (changed > 0) {
            Audit.record(
                    tx,
                    "policy_project.set_enforcement",
                    namespace.fullPath(),
                    Map.of(target == null ? "framework" : "path", name, "enforced", enforced));
            follow(tx, Namespaces.andBelow(namespace.key()), PolicyLinks.Lost.REMOVE);
            PolicyReach.changed(tx, List.of(link.policyProjectKey()));
        }
    }

    /** Full paths, and the names of frameworks. */
    static List<String> names(Tx tx, UUID link, boolean frameworks) {
        Field<String> name = frameworks ? COMPLIANCE_FRAMEWORKS.NAME : NAMESPACES.FULL_PATH;
        return tx.sql()
                .select(name)
                .from(LINK_TARGETS)
                .leftJoin(NAMESPACES)
                .on(NAMESPACES.ID.eq(LINK_TARGETS.NAMESPACE_ID))
                .leftJoin(COMPLIANCE_FRAMEWORKS)
                .on(COMPLIANCE_FRAMEWORKS.ID.eq(LINK_TARGETS.FRAMEWORK_ID))
                .where(LINK_TARGETS.LINK_ID.eq(link), name.isNotNull())
                .orderBy(name)
                .fetch(name);
    }

    @EventListener
    void on(NamespaceEvents.ScopeChanged event) {
        Tx tx = event.tx();
        if (tx.sql().fetchExists(POLICY_CONFIGURATIONS, POLICY_CONFIGURATIONS.OBSERVING.isTrue())) {
            authority.require(
                    tx,
                    follow(tx, event.projects(), PolicyLinks.Lost.byActorOf(tx)),
                    "This would end the enforcement of a policy");
        }
    }

    /** Returns the links that no longer bind some project. */
    private static List<UUID> follow(Tx tx, Select<Record1<UUID>> projects, PolicyLinks.Lost lost) {
        Condition unwanted = DSL.and(
                ENFORCED_PROJECTS.PROJECT_ID.in(projects),
                ENFORCED_PROJECTS.HELD.isFalse(),
                PAIR.notIn(wanted(projects)));
        List<EnforcedProjectsRecord> removed = List.of();
        if (lost == PolicyLinks.Lost.HOLD) {
            tx.sql()
                    .update(ENFORCED_PROJECTS)
                    .set(ENFORCED_PROJECTS.HELD, true)
                    .where(unwanted)
                    .returning()
                    .fetch()
                    .forEach(row -> Audit.record(
                            tx,
                            "policy_hold.create",
                            Namespaces.get(tx, row.getProjectId()).fullPath()));
        } else {
            removed = tx.sql()
                    .deleteFrom(ENFORCED_PROJECTS)
                    .where(unwanted)
                    .returning()
                    .fetch();
        }
        Set<UUID> changed = new HashSet<>(tx.sql()
                .insertInto(ENFORCED_PROJECTS, ENFORCED_PROJECTS.PROJECT_ID, ENFORCED_PROJECTS.LINK_ID)
                .select(wanted(projects))
                .onConflict(ENFORCED_PROJECTS.getPrimaryKey().getFields())
                .doUpdate()
                .set(ENFORCED_PROJECTS.HELD, false)
                .where(ENFORCED_PROJECTS.HELD.isTrue())
                .returning(ENFORCED_PROJECTS.PROJECT_ID)
                .fetch()
                .getValues(ENFORCED_PROJECTS.PROJECT_ID));
        removed.forEach(row -> changed.add(row.getProjectId()));
        PolicyReach.changed(tx, changed);
        return removed.stream().map(EnforcedProjectsRecord::getLinkId).toList();
    }

    private static Select<Record2<UUID, UUID>> wanted(Select<Record1<UUID>> projects) {
        var line = NAMESPACE_ANCESTORS.as("line");
        return DSL.selectDistinct(PROJECTS.ID, LINK_TARGETS.LINK_ID)
                .from(LINK_TARGETS)
                .join(NAMESPACE_ANCESTORS)
                .on(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(LINK_TARGETS.LINK_ID))
                .join(PROJECTS)
                .on(PROJECTS.ID.eq(NAMESPACE_ANCESTORS.NAMESPACE_ID))
                .where(PROJECTS.ID.in(projects))
                .and(DSL.exists(DSL.selectOne()
                                .from(line)
                                .where(
                                        line.NAMESPACE_ID.eq(PROJECTS.ID),
                                        line.ANCESTOR_ID.eq(LINK_TARGETS.NAMESPACE_ID)))
                        .orExists(DSL.selectOne()
                                .from(PROJECT_FRAMEWORKS)
                                .where(
                                        PROJECT_FRAMEWORKS.PROJECT_ID.eq(PROJECTS.ID),
                                        PROJECT_FRAMEWORKS.FRAMEWORK_ID.eq(LINK_TARGETS.FRAMEWORK_ID))));
    }

    private static PolicyConfigurations.Link link(Tx tx, Namespace namespace) {
        return PolicyConfigurations.own(tx, namespace).orElseThrow(() -> PolicyConfigurations.noLink(namespace));
    }

    /** A link that would bind a project which is put into the group. */
    public static Optional<UUID> enforcingOnNewProjectsIn(Tx tx, UUID group) {
        return tx.sql()
                .select(POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .from(POLICY_CONFIGURATIONS)
                .where(POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(group)))
                .and(POLICY_CONFIGURATIONS
                        .OBSERVING
                        .isFalse()
                        .orExists(DSL.selectOne()
                                .from(LINK_TARGETS)
                                .where(
                                        LINK_TARGETS.LINK_ID.eq(POLICY_CONFIGURATIONS.NAMESPACE_ID),
                                        LINK_TARGETS.NAMESPACE_ID.in(Namespaces.andAbove(group)))))
                .limit(1)
                .fetchOptional(POLICY_CONFIGURATIONS.NAMESPACE_ID);
    }
}
