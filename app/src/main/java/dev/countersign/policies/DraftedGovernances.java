package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.db.tables.records.PolicyProjectLinksRecord;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.PolicyEntry;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/** What would govern some projects once a draft was saved. It does in memory what {@link PolicyLinks} does in SQL. */
public final class DraftedGovernances implements GovernanceSource {
    private final Governances stored;
    private final PolicyTexts texts;
    private final Draft draft;
    private final Map<UUID, Draft.Policy> changed;
    private final Set<UUID> replaced;
    private final Map<UUID, Governance> before;
    private final Map<UUID, Governance> after = new HashMap<>();

    DraftedGovernances(Tx tx, Governances stored, PolicyTexts texts, Draft draft, Set<UUID> keys) {
        this.stored = stored;
        this.texts = texts;
        this.draft = draft;
        this.changed = draft.edits().changed().stream().collect(toMap(Draft.Policy::key, policy -> policy));
        this.replaced = Stream.concat(changed.keySet().stream(), draft.edits().deleted().stream())
                .collect(toSet());
        this.before = stored.of(tx, keys);

        List<Project> projects = Namespaces.projects(tx, keys);
        Lineages lineages = new Lineages(tx, projects);
        ProjectSettings settings = new ProjectSettings(tx, projects, lineages);
        Set<UUID> links = Set.copyOf(draft.home().links(tx));
        Map<UUID, List<PolicyProjectLinksRecord>> held = tx
                .sql()
                .fetch(
                        POLICY_PROJECT_LINKS,
                        SqlArrays.among(POLICY_PROJECT_LINKS.PROJECT_ID, keys),
                        POLICY_PROJECT_LINKS.HELD.isTrue().or(POLICY_PROJECT_LINKS.HELD_NAME.isNotNull()))
                .stream()
                .collect(groupingBy(PolicyProjectLinksRecord::getProjectId));
        for (Project project : projects) {
            after.put(
                    project.key(),
                    drafted(
                            tx,
                            project,
                            settings.facts(project, Governance.NONE),
                            lineages.andAbove(project).stream()
                                    .filter(links::contains)
                                    .collect(toSet()),
                            held.getOrDefault(project.key(), List.of())));
        }
    }

    /** Those of the projects that still exist. */
    public Set<UUID> projects() {
        return after.keySet();
    }

    /** If not, the draft cannot change any of the project's verdicts. */
    public boolean affects(UUID project) {
        Governance old = requireNonNull(before.get(project));
        Governance drafted = requireNonNull(after.get(project));
        return !old.unreadable().equals(drafted.unreadable())
                || Stream.of(old, drafted)
                        .flatMap(each -> Stream.concat(
                                each.policies().stream().map(Governance.Applied::key),
                                each.listed().stream().map(Governance.Listed::key)))
                        .anyMatch(replaced::contains);
    }

    public ScopeChange scopeChange(Tx tx, UUID project) {
        return ScopeChange.between(tx, texts, requireNonNull(before.get(project)), requireNonNull(after.get(project)));
    }

    @Override
    public Map<UUID, Governance> of(Tx tx, Set<UUID> projects) {
        return projects.stream().collect(toMap(project -> project, project -> requireNonNull(after.get(project))));
    }

    @Override
    public Map<UUID, List<Group>> groupsNamedBy(Tx tx, Set<UUID> policies) {
        Map<UUID, List<Group>> all = new HashMap<>(stored.groupsNamedBy(tx, policies));
        all.putAll(Governances.groups(
                tx, changed.values().stream().collect(toMap(Draft.Policy::key, Draft.Policy::groups))));
        return all;
    }

    @Override
    public Map<UUID, List<Reference.Binding>> bindings(Tx tx, Set<UUID> policies) {
        Map<UUID, List<Reference.Binding>> all = new HashMap<>(stored.bindings(tx, policies));
        changed.forEach((key, policy) -> all.put(key, policy.bindings()));
        return all;
    }

    @Override
    public Project home(Tx tx, Governance.Listed policy) {
        return changed.containsKey(policy.key()) ? draft.home().project() : stored.home(tx, policy);
    }

    /** The links are those of the draft's policy project at the project and above it. */
    private Governance drafted(
            Tx tx,
            Project project,
            Snapshot.ProjectFacts facts,
            Set<UUID> links,
            List<PolicyProjectLinksRecord> holds) {
        Governance old = requireNonNull(before.get(project.key()));
        Map<UUID, Governance.Applied> policies = kept(old.policies(), Governance.Applied::key);
        Map<UUID, Governance.Listed> listed = kept(old.listed(), Governance.Listed::key);
        Map<UUID, Governance.Listed> forRuns = kept(old.forRuns(), Governance.Listed::key);
        changed.forEach((key, policy) -> {
            PolicyEntry entry =
                    policy.listed() ? texts.listed(tx, policy.checksum()) : texts.get(tx, policy.checksum());
            List<PolicyProjectLinksRecord> own = holds.stream()
                    .filter(link -> link.getPolicyId().equals(key))
                    .toList();
            Set<UUID> linkedAt =
                    new HashSet<>(entry.scope().judge(facts, policy.bindings()).includes() ? links : Set.of());
            // An edit releases no hold, unless it disables the policy.
            own.stream().filter(PolicyProjectLinksRecord::getHeld).forEach(link -> linkedAt.add(link.getNamespaceId()));
            if (linkedAt.isEmpty() || !entry.enabled()) {
                return;
            }
            if (entry instanceof ListedPolicy file) {
                String heldName = own.stream()
                        .filter(link -> linkedAt.contains(link.getNamespaceId()))
                        .map(PolicyProjectLinksRecord::getHeldName)
                        .filter(Objects::nonNull)
                        .min(Comparator.naturalOrder())
                        .orElse(null);
                var bound = new Governance.Listed(
                        key, policy.checksum(), draft.home().policyProjectKey(), linkedAt, heldName);
                Map.of(Listing.Subject.MERGE_REQUESTS, listed, Listing.Subject.RUNS, forRuns)
                        .forEach((subject, those) -> {
                            if (file.listing().gates(subject)) {
                                those.put(key, bound);
                            }
                        });
            } else {
                var bound = new BoundPolicy(
                        StoredPolicy.id(key), (ApprovalPolicy) entry, policy.bindings(), /* linked= */ true);
                policies.put(key, new Governance.Applied(key, policy.checksum(), bound, linkedAt));
            }
        });
        boolean under = !links.isEmpty() && !project.key().equals(draft.home().policyProjectKey());
        return new Governance(
                List.copyOf(policies.values()),
                List.copyOf(listed.values()),
                List.copyOf(forRuns.values()),
                old.own(),
                under ? unreadable(old) : old.unreadable(),
                old.policyProject(),
                old.rollout());
    }

    private List<Governance.Unreadable> unreadable(Governance old) {
        return Stream.concat(
                        old.unreadable().stream()
                                .filter(file ->
                                        !file.id().equals(draft.home().project().id())),
                        Stream.ofNullable(draft.unreadable()))
                .sorted(Comparator.comparing(Governance.Unreadable::id))
                .toList();
    }

    /** In the order that {@link Governances} gives them. */
    private <T> Map<UUID, T> kept(List<T> policies, Function<T, UUID> key) {
        Map<UUID, T> kept = new TreeMap<>();
        policies.forEach(policy -> kept.put(key.apply(policy), policy));
        kept.keySet().removeIf(replaced::contains);
        return kept;
    }
}
