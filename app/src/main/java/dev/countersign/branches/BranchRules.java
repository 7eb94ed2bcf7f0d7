package dev.countersign.branches;

import static dev.countersign.db.Tables.BRANCH_RULES;
import static java.util.stream.Collectors.toMap;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jooq.Condition;

/** Reads and changes branch rules. */
public final class BranchRules {
    /** A caller is about to delete or rename the rule. A listener vetoes by throwing a refusal. */
    public record Unprotecting(Tx tx, Namespace namespace, BranchRule rule) {}

    /** A caller is about to let the rule's branches be force-pushed. A listener vetoes by throwing a refusal. */
    public record AllowingForcePush(Tx tx, Namespace namespace, BranchRule rule) {}

    /** A rule was made or changed here, as opposed to on a host. */
    public record Saved(Tx tx, Namespace namespace) {}

    private BranchRules() {}

    /** The namespace's own rules and those of the groups above it. */
    public static List<BranchRule> inForce(Tx tx, Namespace namespace) {
        return all(tx, BRANCH_RULES.NAMESPACE_ID.in(Namespaces.andAbove(namespace.key())));
    }

    public static List<BranchRule> all(Tx tx, Condition which) {
        return tx.sql()
                .selectFrom(BRANCH_RULES)
                .where(which)
                .orderBy(BRANCH_RULES.ID)
                .fetch(BranchRule::of);
    }

    public static BranchRule create(Tx tx, Namespace namespace, String name, boolean allowForcePush) {
        return save(tx, namespace, new BranchRule(Ids.next(), namespace.key(), name, allowForcePush, false), "create");
    }

    /** Adds a rule for exactly this branch, unless the project has one. */
    public static void ensure(Tx tx, Project project, String branch) {
        if (all(tx, BRANCH_RULES.NAMESPACE_ID.eq(project.key()).and(BRANCH_RULES.NAME.eq(branch)))
                .isEmpty()) {
            create(tx, project, branch, /* allowForcePush= */ false);
        }
    }

    static BranchRule update(Tx tx, BranchRule rule, String name, boolean allowForcePush) {
        Namespace namespace = Namespaces.get(tx, rule.namespaceKey());
        if (!name.equals(rule.name())) {
            tx.publish(new Unprotecting(tx, namespace, rule));
        }
        if (allowForcePush && !rule.allowForcePush()) {
            tx.publish(new AllowingForcePush(tx, namespace, rule));
        }
        refuseMirrored(rule);
        return save(tx, namespace, new BranchRule(rule.key(), namespace.key(), name, allowForcePush, false), "update");
    }

    static void delete(Tx tx, BranchRule rule) {
        Namespace namespace = Namespaces.get(tx, rule.namespaceKey());
        tx.publish(new Unprotecting(tx, namespace, rule));
        refuseMirrored(rule);
        remove(tx, namespace, rule);
    }

    /**
     * Makes the project's mirrored rules exactly these.
     *
     * @param allowForcePushByName the host's rules
     * @return whether any changed
     */
    public static boolean mirror(Tx tx, Project project, Map<String, Boolean> allowForcePushByName) {
        Map<String, Boolean> missing = new TreeMap<>(allowForcePushByName);
        boolean changed = false;
        for (BranchRule rule :
                all(tx, BRANCH_RULES.NAMESPACE_ID.eq(project.key()).and(BRANCH_RULES.MIRRORED.isTrue()))) {
            Boolean allowForcePush = missing.remove(rule.name());
            if (allowForcePush == null) {
                remove(tx, project, rule);
                changed = true;
            } else if (allowForcePush != rule.allowForcePush()) {
                put(
                        tx,
                        project,
                        new BranchRule(rule.key(), project.key(), rule.name(), allowForcePush, true),
                        "update");
                changed = true;
            }
        }
        missing.forEach((name, allowForcePush) ->
                put(tx, project, new BranchRule(Ids.next(), project.key(), name, allowForcePush, true), "create"));
        return changed || !missing.isEmpty();
    }

    /** For a rule that its host has carried along with a renamed branch. */
    public static void renameMirrored(Tx tx, Project project, String from, String to) {
        Map<String, Boolean> rules =
                all(tx, BRANCH_RULES.NAMESPACE_ID.eq(project.key()).and(BRANCH_RULES.MIRRORED.isTrue())).stream()
                        .collect(toMap(
                                rule -> rule.name().equals(from) ? to : rule.name(),
                                BranchRule::allowForcePush,
                                Boolean::logicalAnd));
        mirror(tx, project, rules);
    }

    private static BranchRule save(Tx tx, Namespace namespace, BranchRule rule, String verb) {
        if (tx.sql()
                .fetchExists(
                        BRANCH_RULES,
                        BRANCH_RULES.NAMESPACE_ID.eq(namespace.key()),
                        BRANCH_RULES.NAME.eq(Inputs.branchPattern("name", rule.name())),
                        BRANCH_RULES.MIRRORED.isFalse(),
                        BRANCH_RULES.ID.ne(rule.key()))) {
            throw RefusalException.duplicate(
                    namespace.fullPath() + " already has a rule for " + Inputs.quote(rule.name()) + ".");
        }
        put(tx, namespace, rule, verb);
        tx.publish(new Saved(tx, namespace));
        return rule;
    }

    private static void put(Tx tx, Namespace namespace, BranchRule rule, String verb) {
        tx.sql()
                .insertInto(
                        BRANCH_RULES,
                        BRANCH_RULES.ID,
                        BRANCH_RULES.NAMESPACE_ID,
                        BRANCH_RULES.NAME,
                        BRANCH_RULES.ALLOW_FORCE_PUSH,
                        BRANCH_RULES.MIRRORED)
                .values(rule.key(), namespace.key(), rule.name(), rule.allowForcePush(), rule.mirrored())
                .onConflict(BRANCH_RULES.ORGANIZATION_ID, BRANCH_RULES.ID)
                .doUpdate()
                .set(BRANCH_RULES.NAME, rule.name())
                .set(BRANCH_RULES.ALLOW_FORCE_PUSH, rule.allowForcePush())
                .execute();
        changed(tx, namespace, rule, verb);
    }

    private static void remove(Tx tx, Namespace namespace, BranchRule rule) {
        tx.sql().deleteFrom(BRANCH_RULES).where(BRANCH_RULES.ID.eq(rule.key())).execute();
        changed(tx, namespace, rule, "delete");
    }

    private static void changed(Tx tx, Namespace namespace, BranchRule rule, String verb) {
        Audit.record(
                tx,
                "branch_rule." + verb,
                namespace.fullPath(),
                Map.of("id", rule.id(), "name", rule.name(), "allowForcePush", rule.allowForcePush()));
        Projects.redecideGoverned(tx, Namespaces.andBelow(namespace.key()));
    }

    private static void refuseMirrored(BranchRule rule) {
        if (rule.mirrored()) {
            throw RefusalException.conflict(
                    "The rule for " + Inputs.quote(rule.name()) + " mirrors one on the Git host. Change it there.");
        }
    }
}
