package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_RULES;
import static java.util.Objects.requireNonNull;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.PoliciesRecord;
import dev.countersign.engine.gitlab.PolicyEntry;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Brings the read model in line with a valid file, and touches only what differs. */
@Component
class PolicyMirror {
    private record Entry(int position, PolicyEntry policy, Blob text) {}

    /** How an entry is recognized as a stored policy, surest first: unchanged, edited, renamed. */
    private static final List<BiPredicate<Entry, StoredPolicy>> LIKENESSES = List.of(
            (entry, stored) -> entry.text().hash().equals(stored.checksum()),
            (entry, stored) -> entry.policy().name().equals(stored.name()),
            (entry, stored) -> entry.position() == stored.position());

    private final PolicyReferences references;

    PolicyMirror(PolicyReferences references) {
        this.references = references;
    }

    /** Returns the projects that this affects, for the caller to have decided again. */
    Set<UUID> update(
            Tx tx,
            Project policyProject,
            PolicyType type,
            List<? extends PolicyEntry> policies,
            @Nullable String commitSha) {
        List<Entry> entries = entries(policies);
        Blob.store(tx, entries.stream().map(Entry::text).toList());
        List<StoredPolicy> unmatched = stored(tx, policyProject.key(), type);
        Map<Integer, StoredPolicy> matches = match(entries, unmatched);

        List<UUID> changed = new ArrayList<>();
        for (Entry entry : entries) {
            StoredPolicy stored = matches.get(entry.position());
            UUID key = stored == null ? Ids.next() : stored.key();
            boolean edited =
                    stored == null || !stored.checksum().equals(entry.text().hash());
            if (edited) {
                save(tx, policyProject, type, key, entry, stored == null ? "policy.create" : "policy.update");
                PolicyVersions.add(tx, key, entry.text(), commitSha);
            } else if (requireNonNull(stored).position() != entry.position()) {
                tx.sql()
                        .update(POLICIES)
                        .set(POLICIES.POSITION, entry.position())
                        .where(POLICIES.ID.eq(key))
                        .execute();
            }
            boolean rebound = references.rebind(tx, policyProject, key, entry.policy());
            if (edited || rebound) {
                changed.add(key);
            }
        }
        Set<UUID> affected = new HashSet<>(delete(tx, policyProject, unmatched));
        affected.addAll(PolicyReach.relink(tx, changed, PolicyLinks.Lost.REMOVE).projects());
        return affected;
    }

    /** What {@link #update} would do. It writes nothing. */
    Draft.Edits suppose(Tx tx, Draft.Home home, PolicyType type, List<? extends PolicyEntry> policies) {
        List<Entry> entries = entries(policies);
        List<StoredPolicy> unmatched = stored(tx, home.policyProjectKey(), type);
        Map<Integer, StoredPolicy> matches = match(entries, unmatched);
        List<Draft.Policy> changed = new ArrayList<>();
        for (Entry entry : entries) {
            StoredPolicy stored = matches.get(entry.position());
            UUID key = stored == null ? Ids.next() : stored.key();
            PolicyReferences.Rebound names = references.suppose(tx, home.project(), key, entry.policy());
            if (stored == null || !stored.checksum().equals(entry.text().hash()) || names.differs()) {
                changed.add(new Draft.Policy(
                        key,
                        type != PolicyType.APPROVAL,
                        entry.policy().yaml(),
                        entry.text().hash(),
                        names.bindings(),
                        names.groups()));
            }
        }
        return new Draft.Edits(
                changed, unmatched.stream().map(StoredPolicy::key).toList());
    }

    private static List<Entry> entries(List<? extends PolicyEntry> policies) {
        return IntStream.range(0, policies.size())
                .mapToObj(position -> new Entry(
                        position,
                        policies.get(position),
                        Blob.of(policies.get(position).yaml())))
                .toList();
    }

    private static List<StoredPolicy> stored(Tx tx, UUID policyProject, PolicyType type) {
        return new ArrayList<>(tx.sql()
                .selectFrom(POLICIES)
                .where(POLICIES.POLICY_PROJECT_ID.eq(policyProject), type.isThis())
                .orderBy(POLICIES.POSITION)
                .fetch(StoredPolicy::of));
    }

    /** Takes the stored policies that it finds out of the list. */
    private static Map<Integer, StoredPolicy> match(List<Entry> entries, List<StoredPolicy> unmatched) {
        Map<Integer, StoredPolicy> matches = new HashMap<>();
        for (BiPredicate<Entry, StoredPolicy> alike : LIKENESSES) {
            for (Entry entry : entries) {
                if (!matches.containsKey(entry.position())) {
                    unmatched.stream()
                            .filter(stored -> alike.test(entry, stored))
                            .findFirst()
                            .ifPresent(stored -> {
                                matches.put(entry.position(), stored);
                                unmatched.remove(stored);
                            });
                }
            }
        }
        return matches;
    }

    private static void save(Tx tx, Project policyProject, PolicyType type, UUID key, Entry entry, String action) {
        PolicyEntry policy = entry.policy();
        PoliciesRecord row = new PoliciesRecord();
        row.setType(type.name());
        row.setDescription(Inputs.storable(policy.description()));
        row.setPosition(entry.position());
        row.setName(Inputs.storable(policy.name()));
        row.setEnabled(policy.enabled());
        row.setChecksum(entry.text().hash());
        row.setScopeMatchAny(policy.scope().matchAny());
        row.setScopeHasOpenKey(ScopeSql.hasOpenKey(policy.scope()));
        row.setScopeExcludesArchived(policy.scope().excludesArchived());
        row.setUpdatedAt(tx.now());
        tx.sql()
                .insertInto(POLICIES)
                .set(row)
                .set(POLICIES.ID, key)
                .set(POLICIES.POLICY_PROJECT_ID, policyProject.key())
                .onConflict(POLICIES.ORGANIZATION_ID, POLICIES.ID)
                .doUpdate()
                .set(row)
                .execute();
        tx.sql().deleteFrom(POLICY_RULES).where(POLICY_RULES.POLICY_ID.eq(key)).execute();
        var rules = policy.ruleTexts();
        for (int position = 0; position < rules.size(); position++) {
            var rule = rules.get(position);
            tx.sql()
                    .insertInto(
                            POLICY_RULES,
                            POLICY_RULES.POLICY_ID,
                            POLICY_RULES.POSITION,
                            POLICY_RULES.TYPE,
                            POLICY_RULES.CHECKSUM,
                            POLICY_RULES.YAML)
                    .values(key, position, Inputs.storable(rule.type()), Hashes.sha256(rule.yaml()), rule.yaml())
                    .execute();
        }
        Audit.record(
                tx,
                action,
                policyProject.fullPath(),
                Map.of(
                        "id",
                        StoredPolicy.id(key),
                        "name",
                        row.getName(),
                        "enabled",
                        policy.enabled(),
                        "checksum",
                        row.getChecksum()));
    }

    /** Returns the projects that they bound. */
    private static List<UUID> delete(Tx tx, Project policyProject, List<StoredPolicy> policies) {
        if (policies.isEmpty()) {
            return List.of();
        }
        List<UUID> keys = policies.stream().map(StoredPolicy::key).toList();
        List<UUID> bound = tx.sql().fetchValues(PolicyLinks.projectsOf(keys));
        tx.sql().deleteFrom(POLICIES).where(POLICIES.ID.in(keys)).execute();
        policies.forEach(policy -> Audit.record(
                tx,
                "policy.delete",
                policyProject.fullPath(),
                Map.of("id", StoredPolicy.id(policy.key()), "name", policy.name())));
        return bound;
    }
}
