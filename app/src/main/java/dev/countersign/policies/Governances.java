package dev.countersign.policies;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record;
import org.jooq.Record4;
import org.jooq.Result;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads from the read model what governs a project. */
@Component
public final class Governances implements GovernanceSource {
    /** Only one of GitLab's is bound here. */
    private record Text(
            String checksum, UUID policyProject, @Nullable BoundPolicy bound) {}

    private final PolicyTexts texts;

    Governances(PolicyTexts texts) {
        this.texts = texts;
    }

    @Override
    public Map<UUID, Governance> of(Tx tx, Set<UUID> projects) {
        Result<Record4<UUID, UUID, UUID, String>> links = tx.sql()
                .select(
                        POLICY_PROJECT_LINKS.POLICY_ID,
                        POLICY_PROJECT_LINKS.NAMESPACE_ID,
                        POLICY_PROJECT_LINKS.PROJECT_ID,
                        POLICY_PROJECT_LINKS.HELD_NAME)
                .from(POLICY_PROJECT_LINKS)
                .where(SqlArrays.among(POLICY_PROJECT_LINKS.PROJECT_ID, projects))
                .fetch();
        Map<UUID, Text> bound = bind(tx, links);
        Map<UUID, List<Record4<UUID, UUID, UUID, String>>> linksOf =
                links.stream().collect(groupingBy(link -> link.value3()));
        Map<UUID, List<Governance.Unreadable>> unreadable = unreadable(tx, projects);
        Map<UUID, OwnPolicies> own = OwnPolicies.of(tx, projects);
        Set<UUID> policyProjects = tx.sql()
                .select(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .from(POLICY_CONFIGURATIONS)
                .where(SqlArrays.among(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID, projects))
                .fetchSet(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID);
        Map<UUID, Rollout> rollouts = Rollout.of(tx, projects);
        return projects.stream()
                .collect(toMap(
                        project -> project,
                        project -> new Governance(
                                applied(linksOf.getOrDefault(project, List.of()), bound),
                                listed(
                                        tx,
                                        linksOf.getOrDefault(project, List.of()),
                                        bound,
                                        Listing.Subject.MERGE_REQUESTS),
                                listed(tx, linksOf.getOrDefault(project, List.of()), bound, Listing.Subject.RUNS),
                                own.getOrDefault(project, OwnPolicies.NONE),
                                unreadable.getOrDefault(project, List.of()),
                                policyProjects.contains(project),
                                requireNonNull(rollouts.get(project)))));
    }

    @Override
    public Map<UUID, List<Group>> groupsNamedBy(Tx tx, Set<UUID> policies) {
        return groups(
                tx,
                tx.sql()
                        .fetch(
                                POLICY_REFERENCES,
                                PolicyReferences.toGroups(SqlArrays.among(POLICY_REFERENCES.POLICY_ID, policies)),
                                POLICY_REFERENCES.NUMBER.isNotNull())
                        .intoGroups(POLICY_REFERENCES.POLICY_ID, POLICY_REFERENCES.NUMBER));
    }

    @Override
    public Map<UUID, List<Reference.Binding>> bindings(Tx tx, Set<UUID> policies) {
        return policies.isEmpty() ? Map.of() : PolicyReferences.bindings(tx, policies);
    }

    @Override
    public Project home(Tx tx, Governance.Listed policy) {
        return Namespaces.project(tx, policy.policyProjectKey());
    }

    /** Turns each policy's numbers into the groups that have them. */
    static Map<UUID, List<Group>> groups(Tx tx, Map<UUID, List<Long>> numbers) {
        Set<Long> all = numbers.values().stream().flatMap(List::stream).collect(toSet());
        Map<Long, Group> groups = all.isEmpty()
                ? Map.of()
                : Namespaces.groups(tx, NAMESPACES.NUMBER.in(all)).stream()
                        .collect(toMap(Group::number, group -> group));
        return numbers.entrySet().stream()
                .collect(toMap(
                        Map.Entry::getKey,
                        each -> each.getValue().stream()
                                .map(groups::get)
                                .filter(Objects::nonNull)
                                .toList()));
    }

    /** What the engine needs to know of a project. */
    public static Snapshot.ProjectFacts facts(Tx tx, Project project, Governance governance) {
        List<Project> alone = List.of(project);
        return new ProjectSettings(tx, alone, new Lineages(tx, alone)).facts(project, governance);
    }

    /** Those of GitLab's policies that have a link that meets the condition. */
    List<Governance.Applied> linked(Tx tx, Condition links) {
        var rows = tx.sql()
                .selectDistinct(POLICY_PROJECT_LINKS.POLICY_ID, POLICY_PROJECT_LINKS.NAMESPACE_ID)
                .from(POLICY_PROJECT_LINKS)
                .join(POLICIES)
                .on(POLICIES.ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                .where(links)
                .fetch();
        return applied(rows, bind(tx, rows));
    }

    /** The enabled policies that are linked to the group or above it and enforced somewhere, whatever their scope. */
    List<Governance.Applied> configuredFor(Tx tx, Group group) {
        var rows = tx.sql()
                .select(POLICIES.ID, POLICY_CONFIGURATIONS.NAMESPACE_ID)
                .from(POLICY_CONFIGURATIONS)
                .join(POLICIES)
                .on(POLICIES.POLICY_PROJECT_ID.eq(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID))
                .where(
                        POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(group.key())),
                        LinkTargets.ENFORCES_SOMEWHERE,
                        PolicyType.APPROVAL.isThis(),
                        POLICIES.ENABLED.isTrue())
                .fetch();
        return applied(rows, bind(tx, rows));
    }

    /** Each link starts with its policy. One that a writer has deleted since the links were read has no entry. */
    private Map<UUID, Text> bind(Tx tx, List<? extends Record> links) {
        Set<UUID> keys = links.stream().map(link -> (UUID) link.get(0)).collect(toSet());
        if (keys.isEmpty()) {
            return Map.of();
        }
        Map<UUID, List<Reference.Binding>> bindings = PolicyReferences.bindings(tx, keys);
        return tx.sql()
                .select(
                        POLICIES.ID,
                        POLICIES.CHECKSUM,
                        POLICIES.POLICY_PROJECT_ID,
                        DSL.field(PolicyType.APPROVAL.isThis()))
                .from(POLICIES)
                .where(SqlArrays.among(POLICIES.ID, keys))
                .fetchMap(
                        POLICIES.ID,
                        row -> new Text(
                                row.value2(),
                                row.value3(),
                                !row.value4()
                                        ? null
                                        : new BoundPolicy(
                                                StoredPolicy.id(row.value1()),
                                                texts.get(tx, row.value2()),
                                                bindings.getOrDefault(row.value1(), List.of()),
                                                /* linked= */ true)));
    }

    private static List<Governance.Applied> applied(List<? extends Record> links, Map<UUID, Text> bound) {
        List<Governance.Applied> policies = new ArrayList<>();
        linkedAt(links).forEach((key, namespaces) -> {
            Text text = bound.get(key);
            if (text != null && text.bound() != null) {
                policies.add(new Governance.Applied(key, text.checksum(), text.bound(), namespaces));
            }
        });
        return policies;
    }

    private List<Governance.Listed> listed(
            Tx tx, List<Record4<UUID, UUID, UUID, String>> links, Map<UUID, Text> bound, Listing.Subject subject) {
        List<Governance.Listed> policies = new ArrayList<>();
        linkedAt(links).forEach((key, namespaces) -> {
            Text text = bound.get(key);
            if (text != null
                    && text.bound() == null
                    && texts.listed(tx, text.checksum()).listing().gates(subject)) {
                String heldName = links.stream()
                        .filter(link -> link.value1().equals(key))
                        .map(link -> link.value4())
                        .filter(Objects::nonNull)
                        .min(Comparator.naturalOrder())
                        .orElse(null);
                policies.add(new Governance.Listed(key, text.checksum(), text.policyProject(), namespaces, heldName));
            }
        });
        return policies;
    }

    /** Each link starts with its policy, and where that is linked. */
    private static Map<UUID, Set<UUID>> linkedAt(List<? extends Record> links) {
        Map<UUID, Set<UUID>> linkedAt = new TreeMap<>();
        links.forEach(link -> linkedAt.computeIfAbsent((UUID) link.get(0), any -> new HashSet<>())
                .add((UUID) link.get(1)));
        return linkedAt;
    }

    private static Map<UUID, List<Governance.Unreadable>> unreadable(Tx tx, Set<UUID> projects) {
        Map<UUID, Governance.Unreadable> known = new HashMap<>();
        return tx.sql()
                .selectDistinct(NAMESPACE_ANCESTORS.NAMESPACE_ID, POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .from(UnreadableLinks.AND_BELOW)
                .where(SqlArrays.among(NAMESPACE_ANCESTORS.NAMESPACE_ID, projects))
                .orderBy(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID)
                .fetch()
                .intoGroups(
                        NAMESPACE_ANCESTORS.NAMESPACE_ID,
                        row -> known.computeIfAbsent(row.value2(), key -> unreadable(tx, Namespaces.project(tx, key))));
    }

    private static Governance.Unreadable unreadable(Tx tx, Project policyProject) {
        return Governance.Unreadable.of(policyProject, PolicyFileRows.whyUnreadable(tx, policyProject.key()));
    }
}
