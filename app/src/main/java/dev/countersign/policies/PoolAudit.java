package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.audit.Audit;
import dev.countersign.engine.gitlab.ApproverPool;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.MembersChanging;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Records the changes of membership that let someone new approve or bypass, or that leave too few who can approve. */
@Component
class PoolAudit {
    private static final int MAX_LISTED = 20;

    /** How some persons stand in one pool. */
    private record Places(Set<UUID> throughGroups, Map<UUID, Integer> onProjects) {
        static Places read(Tx tx, PoolMembers pool, Set<UUID> persons) {
            Condition which = USERS.PERSON_ID.in(persons);
            return new Places(pool.throughGroups(tx, which), pool.onProjects(tx, which));
        }

        /** On how many projects; through a group, on all. */
        int reach(UUID person) {
            return throughGroups.contains(person) ? Integer.MAX_VALUE : onProjects.getOrDefault(person, 0);
        }
    }

    private final Governances governances;

    PoolAudit(Governances governances) {
        this.governances = governances;
    }

    @EventListener
    void on(MembersChanging event) {
        Tx tx = event.tx();
        Namespace namespace = event.namespace();
        Select<Record1<UUID>> everywhere = DSL.select(PROJECTS.ID).from(PROJECTS);
        Select<Record1<UUID>> below = namespace == null ? everywhere : Namespaces.andBelow(namespace.key());
        Condition concerned = POLICY_PROJECT_LINKS.PROJECT_ID.in(below);
        if (namespace instanceof Group group) {
            concerned = concerned.or(POLICY_PROJECT_LINKS.POLICY_ID.in(DSL.select(POLICY_REFERENCES.POLICY_ID)
                    .from(POLICY_REFERENCES)
                    .where(PolicyReferences.toGroups(POLICY_REFERENCES.NUMBER.eq(group.number())))));
        }
        for (Governance.Applied policy : governances.linked(tx, concerned)) {
            for (ApproverPool pool : policy.bound().pools()) {
                boolean named = namespace instanceof Group && pool.groups().contains(namespace.number());
                PoolMembers members = new PoolMembers(policy.key(), pool, named ? everywhere : below);
                Places before = Places.read(tx, members, event.persons());
                event.afterwards().add(() -> compare(event, policy, members, before));
            }
        }
    }

    private static void compare(MembersChanging event, Governance.Applied policy, PoolMembers members, Places before) {
        Tx tx = event.tx();
        Places after = Places.read(tx, members, event.persons());
        List<UUID> joined = event.persons().stream()
                .filter(person -> after.reach(person) > before.reach(person))
                .toList();
        List<UUID> left = event.persons().stream()
                .filter(person -> after.reach(person) < before.reach(person))
                .toList();
        if (!joined.isEmpty()) {
            record(
                    event,
                    members.pool().required() == 0 ? "bypass_pool.enlarge" : "approver_pool.enlarge",
                    policy,
                    joined,
                    Map.of());
        }
        Map<String, Integer> tooSmall = left.isEmpty() ? Map.of() : members.tooSmallOn(tx);
        if (!tooSmall.isEmpty()) {
            record(
                    event,
                    tooSmall.containsValue(0) ? "approver_pool.empty" : "approver_pool.too_small",
                    policy,
                    left,
                    Map.of(
                            "projectCount",
                            tooSmall.size(),
                            "projects",
                            tooSmall.keySet().stream().limit(MAX_LISTED).toList()));
        }
    }

    private static void record(
            MembersChanging event, String action, Governance.Applied policy, List<UUID> persons, Map<String, ?> more) {
        Map<String, Object> details = new HashMap<>(more);
        details.put("policy", policy.bound().id());
        details.put(
                "usernames",
                Users.byKey(event.tx(), persons).values().stream()
                        .map(User::username)
                        .sorted()
                        .toList());
        if (event.namespace() != null) {
            details.put("membersOf", event.namespace().fullPath());
        }
        Audit.record(event.tx(), action, Inputs.storable(policy.policy().name()), details);
    }
}
