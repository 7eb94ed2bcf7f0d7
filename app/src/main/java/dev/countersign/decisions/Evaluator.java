package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.ApproverPools;
import dev.countersign.access.Resource;
import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.AwaitedScans;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.engine.gitlab.Roster;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.scans.CommitScans;
import dev.countersign.scans.ScanEvidence;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Gathers the facts of merge requests, and has the engine decide. It writes nothing. */
@Component
class Evaluator implements ApproverPools {
    private static final Logger LOG = LoggerFactory.getLogger(Evaluator.class);

    private final Governances governances;
    private final ScanEvidence evidence;

    Evaluator(Governances governances, ScanEvidence evidence) {

        this.governances = governances;
        this.evidence = evidence;
    }

    /** Versions and facts must come from one database snapshot, so pass what a reading transaction has just read. */
    List<Evaluation> evaluate(Tx tx, List<MergeRequest> mergeRequests) {
        return evaluate(tx, mergeRequests, null);
    }

    /** With a pipeline whose end is not to be waited for, the result is one caller's view and must not be stored. */
    List<Evaluation> evaluate(Tx tx, List<MergeRequest> mergeRequests, @Nullable String askingPipeline) {
        if (mergeRequests.isEmpty()) {
            return List.of();
        }
        Changes changes = new Changes(tx, mergeRequests);
        Map<UUID, ProjectContext> contexts = ProjectContext.read(
                tx, mergeRequests.stream().map(MergeRequest::projectKey).collect(toSet()), governances);
        CommitScans scans = new CommitScans(tx, mergeRequests);
        return mergeRequests.stream()
                .map(each -> evaluate(
                        tx, requireNonNull(contexts.get(each.projectKey())), changes, scans, each, askingPipeline))
                .toList();
    }

    @Override
    public boolean isEligible(Tx tx, Resource resource, String username) {
        return resource instanceof MergeRequest mergeRequest
                && evaluate(tx, List.of(mergeRequest)).get(0).decision().policies().stream()
                        .flatMap(policy -> policy.requirements().stream())
                        .anyMatch(requirement -> requirement.eligible().contains(username));
    }

    static Decision decide(
            List<BoundPolicy> policies, List<Governance.Unreadable> unreadable, Snapshot snapshot, Roster roster) {
        List<PolicyOutcome> outcomes = new ArrayList<>();
        unreadable.forEach(
                file -> outcomes.add(PolicyOutcome.unreadable(file.id(), file.policyProjectPath(), file.reason())));
        try {
            Decision decision = GitLabEngine.evaluate(policies, snapshot, roster);
            outcomes.addAll(decision.policies());
            return Decision.of(outcomes, decision.recheckAt());
        } catch (RuntimeException e) {
            // A fault of ours blocks this one merge request, and holds up no other in its batch.
            LOG.error(
                    "Could not evaluate {}!{}",
                    snapshot.project().path(),
                    snapshot.mergeRequest().number(),
                    e);
            outcomes.add(PolicyOutcome.unreadable(
                    "internal", "Countersign", "The policies could not be evaluated. The server's log has the cause."));
            return Decision.of(outcomes, null);
        }
    }

    private Evaluation evaluate(
            Tx tx,
            ProjectContext context,
            Changes changes,
            CommitScans commitScans,
            MergeRequest mergeRequest,
            @Nullable String askingPipeline) {
        List<BoundPolicy> policies = context.policies();
        // The host's patterns are not ours, so its word that the target is protected is taken as it stands.
        Snapshot.ProjectFacts project = mergeRequest.targetRule() == null
                ? context.facts()
                : context.facts().protecting(mergeRequest.targetBranch());
        Change change = changes.of(mergeRequest, context.strangers());
        List<Snapshot.Fact> unknown = changes.unknown(mergeRequest);
        Set<UUID> authors = new HashSet<>(changes.authors(mergeRequest));
        authors.addAll(context.strangers());
        ProjectContext.Known known = context.knownFor(authors);
        Function<Scans, Snapshot> snapshotWith = scans -> new Snapshot(
                tx.now(), project, context.roster().people(), change, scans, known.vulnerabilities(), unknown, null);

        ScanEvidence.Gathered gathered = policies.isEmpty()
                ? ScanEvidence.Gathered.NOTHING
                : evidence.gather(
                        commitScans,
                        mergeRequest,
                        authors,
                        AwaitedScans.of(policies, snapshotWith.apply(Scans.NONE)),
                        context.triage(),
                        askingPipeline);
        Snapshot snapshot = snapshotWith.apply(gathered.scans());
        List<Governance.Unreadable> unreadable = context.governance()
                .unreadableWith(context.project(), mergeRequest.targetBranch(), changes.policyFileFaults(mergeRequest));
        Decision decision = decide(policies, unreadable, snapshot, context.roster());

        Blob scans = context.blobOf(gathered.scans());
        DecisionInputs inputs = new DecisionInputs(
                context.policiesBlob().hash(),
                unreadable,
                tx.now(),
                project,
                change,
                unknown,
                context.peopleBlob().hash(),
                scans.hash(),
                known.blob().hash());
        Instant recheckAt = Stream.of(decision.recheckAt(), gathered.recheckAt())
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .orElse(null);
        return new Evaluation(
                mergeRequest,
                context.project().version(),
                decision,
                recheckAt,
                inputs,
                List.of(context.policiesBlob(), context.peopleBlob(), known.blob(), scans),
                policies,
                snapshot,
                gathered.sourceReports(),
                gathered.targetReports());
    }
}
