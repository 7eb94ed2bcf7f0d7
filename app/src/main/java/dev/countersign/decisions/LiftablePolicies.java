package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.VULNERABILITIES;

import dev.countersign.engine.Finding;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Waiving;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.policies.OwnPolicies;
import dev.countersign.policies.PolicyTexts;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Says what could hold a change back, and who has a say over each. */
@Component
public final class LiftablePolicies {
    /**
     * One outcome of a decision.
     *
     * @param links the groups and projects at each of which lifting it takes authority
     * @param judged false while an error or a scan keeps it from saying what is wrong
     * @param namesCaller whether its {@code bypass_settings} do
     * @param takesCallersBypass for that reason, or because it only warns
     */
    public record Liftable(
            String id,
            String name,
            Set<UUID> links,
            boolean blocks,
            boolean judged,
            boolean namesCaller,
            boolean takesCallersBypass) {}

    private final Evaluator evaluator;
    private final Governances governances;
    private final PolicyTexts texts;

    LiftablePolicies(Evaluator evaluator, Governances governances, PolicyTexts texts) {
        this.evaluator = evaluator;
        this.governances = governances;
        this.texts = texts;
    }

    public List<Liftable> on(Tx tx, Project project, MergeRequest mergeRequest, String caller) {
        Evaluation evaluation = evaluator.evaluate(tx, List.of(mergeRequest)).get(0);
        Governance governance = governances.of(tx, project);
        Snapshot snapshot = evaluation.snapshot();
        return evaluation.decision().policies().stream()
                .map(outcome -> {
                    Optional<BoundPolicy> gitLabs = evaluation.policies().stream()
                            .filter(policy -> policy.id().equals(outcome.id()))
                            .findFirst();
                    return new Liftable(
                            outcome.id(),
                            outcome.name(),
                            links(tx, project, mergeRequest, governance, outcome.id()),
                            outcome.blocks(),
                            outcome.status().passes() || Waiving.isJudged(outcome),
                            gitLabs.filter(policy -> GitLabEngine.namesForBypass(policy, snapshot, caller))
                                    .isPresent(),
                            gitLabs.filter(policy -> GitLabEngine.mayBypass(policy, snapshot, caller))
                                            .isPresent()
                                    || evaluation.rulings().stream()
                                            .anyMatch(
                                                    ruling -> ruling.file().id().equals(outcome.id())
                                                            && ruling.warning().mayBeDismissedBy(caller)));
                })
                .toList();
    }

    /** Those that can look at findings and licences: GitLab's and Rego's. */
    public List<Liftable> overScans(Tx tx, Project project) {
        Governance governance = governances.of(tx, project);
        return Stream.concat(
                        governance.policies().stream()
                                .map(each -> new Liftable(
                                        each.bound().id(),
                                        each.policy().name(),
                                        each.linkedAt(),
                                        false,
                                        true,
                                        false,
                                        false)),
                        governance.listed().stream()
                                .filter(each ->
                                        texts.listed(tx, each.checksum()).rego() != null)
                                .map(each -> new Liftable(
                                        each.id(),
                                        texts.listed(tx, each.checksum()).name(),
                                        each.linkedAt(),
                                        false,
                                        true,
                                        false,
                                        false)))
                .toList();
    }

    /** The mildest with this fingerprint, among the project's vulnerabilities and on the heads of its open merge requests. */
    public Optional<Finding> finding(Tx tx, Project project, String fingerprint) {
        Stream<Finding> tracked = tx
                .sql()
                .fetch(
                        VULNERABILITIES,
                        VULNERABILITIES.PROJECT_ID.eq(project.key()),
                        VULNERABILITIES.FINGERPRINT.eq(fingerprint))
                .stream()
                .map(row -> StoredJson.read(row.getFinding(), Finding.class));
        // One by one, since each can hold a large report.
        Stream<Finding> proposed =
                MergeRequests.all(
                                tx, MERGE_REQUESTS.PROJECT_ID.eq(project.key()).and(MergeRequests.OPEN))
                        .stream()
                        .flatMap(open -> Stream.ofNullable(evaluator
                                .evaluate(tx, List.of(open))
                                .get(0)
                                .snapshot()
                                .scans()
                                .source()))
                        .flatMap(head -> head.findings().stream());
        return Stream.concat(tracked, proposed)
                .filter(finding -> finding.id().equals(fingerprint))
                .max(Comparator.comparing(Finding::severity));
    }

    private static Set<UUID> links(
            Tx tx, Project project, MergeRequest mergeRequest, Governance governance, String id) {
        Map<String, Set<UUID>> linked = new HashMap<>();
        governance.policies().forEach(each -> linked.put(each.bound().id(), each.linkedAt()));
        governance.listed().forEach(each -> linked.put(each.id(), each.linkedAt()));
        if (linked.containsKey(id)) {
            return linked.get(id);
        }
        Condition above = POLICY_CONFIGURATIONS.NAMESPACE_ID.in(Namespaces.andAbove(project.key()));
        Optional<UUID> unreadable = Ids.tryParse(Project.TYPE, id);
        if (unreadable.isPresent()) {
            return configured(tx, above.and(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(unreadable.get())));
        }
        // A repository's own file has no link. Whoever owns the project that holds it stands in for one.
        Set<UUID> links = new HashSet<>(Set.of(project.key()));
        governance
                .own()
                .forBranch(mergeRequest.targetBranch())
                .ifPresent(found -> links.add(found.way().get(0).projectKey()));
        if (!id.equals(OwnPolicies.ID)) {
            // A fault of ours, or a change that would break a policy file: either can hide any policy.
            linked.values().forEach(links::addAll);
            links.addAll(configured(tx, above.or(POLICY_CONFIGURATIONS.POLICY_PROJECT_ID.eq(project.key()))));
        }
        return links;
    }

    private static Set<UUID> configured(Tx tx, Condition which) {
        return Set.copyOf(tx.sql().fetch(POLICY_CONFIGURATIONS, which).getValues(POLICY_CONFIGURATIONS.NAMESPACE_ID));
    }
}
