package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.ApproverPools;
import dev.countersign.access.Resource;
import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import dev.countersign.scans.CommitScans;
import dev.countersign.scans.ScanEvidence;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Gathers the facts of merge requests, and has the engine decide. It writes nothing. */
@Component
class Evaluator implements ApproverPools {
    /** What is read once for all the merge requests that are evaluated together. */
    private record Batch(
            Map<UUID, ProjectContext> contexts,
            Changes changes,
            CommitScans scans,
            @Nullable FileContext files,
            FileSources sources) {}

    private final Governances governances;
    private final ScanEvidence evidence;

    private final FilePolicies filePolicies;
    private final PolicyTexts texts;
    private final RegoModules modules;

    Evaluator(
            Governances governances,
            ScanEvidence evidence,
            FilePolicies filePolicies,
            PolicyTexts texts,
            RegoModules modules) {
        this.modules = modules;
        this.filePolicies = filePolicies;
        this.texts = texts;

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
        Batch batch = read(tx, mergeRequests);
        return mergeRequests.stream()
                .map(each -> evaluate(tx, batch, each, askingPipeline, UnaryOperator.identity()))
                .toList();
    }

    /** The first of them, and as many more as there is time for, since one slow policy can take a second for each. */
    List<Evaluation> evaluateSome(Tx tx, List<MergeRequest> mergeRequests, Duration time) {
        List<Evaluation> done = new ArrayList<>();
        if (!mergeRequests.isEmpty()) {
            Batch batch = read(tx, mergeRequests);
            long end = System.nanoTime() + time.toNanos();
            do {
                done.add(evaluate(tx, batch, mergeRequests.get(done.size()), null, UnaryOperator.identity()));
            } while (done.size() < mergeRequests.size() && System.nanoTime() - end < 0);
        }
        return done;
    }

    /** With other facts than are stored. The result must not be. */
    Evaluation suppose(Tx tx, MergeRequest mergeRequest, UnaryOperator<Change> supposition) {
        return evaluate(tx, read(tx, List.of(mergeRequest)), mergeRequest, null, supposition);
    }

    @Override
    public boolean isEligible(Tx tx, Resource resource, String username) {
        return resource instanceof MergeRequest mergeRequest
                && evaluate(tx, List.of(mergeRequest)).get(0).decision().policies().stream()
                        .flatMap(policy -> policy.requirements().stream())
                        .anyMatch(requirement -> requirement.eligible().contains(username));
    }

    private Batch read(Tx tx, List<MergeRequest> mergeRequests) {
        Map<UUID, ProjectContext> contexts = ProjectContext.read(
                tx, mergeRequests.stream().map(MergeRequest::projectKey).collect(toSet()), governances, filePolicies);
        List<MergeRequest> underFiles = mergeRequests.stream()
                .filter(each -> requireNonNull(contexts.get(each.projectKey()))
                        .governance()
                        .hasFileFor(each.targetBranch()))
                .toList();
        FileSources sources = new FileSources(tx, texts, modules);
        return new Batch(
                contexts,
                new Changes(
                        tx,
                        mergeRequests,
                        underFiles.stream().map(MergeRequest::key).toList()),
                new CommitScans(tx, mergeRequests),
                underFiles.isEmpty() ? null : new FileContext(tx, filePolicies, sources, contexts, underFiles),
                sources);
    }

    private Evaluation evaluate(
            Tx tx,
            Batch batch,
            MergeRequest mergeRequest,
            @Nullable String askingPipeline,
            UnaryOperator<Change> supposition) {
        ProjectContext context = requireNonNull(batch.contexts().get(mergeRequest.projectKey()));
        Changes changes = batch.changes();
        List<BoundPolicy> policies = context.policies();
        // The host's patterns are not ours, so its word that the target is protected is taken as it stands.
        Snapshot.ProjectFacts project = mergeRequest.targetRule() == null
                ? context.facts()
                : context.facts().protecting(mergeRequest.targetBranch());
        Change change = supposition.apply(changes.of(mergeRequest, context.strangers()));
        List<Snapshot.Fact> unknown = changes.unknown(mergeRequest);
        Set<UUID> authors = new HashSet<>(changes.authors(mergeRequest));
        authors.addAll(context.strangers());
        ProjectContext.Known known = context.knownFor(authors);
        Function<Scans, Snapshot> snapshotWith = scans -> new Snapshot(
                tx.now(), project, context.roster().people(), change, scans, known.vulnerabilities(), unknown, null);

        ScanEvidence.Gathered gathered =
                policies.isEmpty() && context.readingScans().isEmpty()
                        ? ScanEvidence.Gathered.NOTHING
                        : evidence.gather(
                                batch.scans(),
                                mergeRequest,
                                authors,
                                context.awaitedScans(snapshotWith.apply(Scans.NONE)),
                                context.triage(),
                                askingPipeline);
        Snapshot snapshot = snapshotWith.apply(gathered.scans());
        List<Governance.Unreadable> unreadable = context.governance()
                .unreadableWith(context.project(), mergeRequest.targetBranch(), changes.policyFileFaults(mergeRequest));
        Optional<FileContext.Gathered> files = Optional.ofNullable(batch.files())
                .filter(any -> context.governance().hasFileFor(mergeRequest.targetBranch()))
                .map(all -> all.gather(mergeRequest, change, unknown));
        FileInputs fileInputs = files.map(FileContext.Gathered::inputs).orElse(null);
        Verdict verdict = Verdict.reach(policies, unreadable, snapshot, context.roster(), fileInputs, batch.sources());
        Decision decision = verdict.decision();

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
                known.blob().hash(),
                fileInputs);
        Instant recheckAt = Stream.concat(
                        Stream.of(decision.recheckAt(), gathered.recheckAt()),
                        verdict.rechecksIn().map(tx.now()::plus))
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .orElse(null);
        return new Evaluation(
                mergeRequest,
                context.project().version(),
                decision,
                recheckAt,
                inputs,
                Stream.concat(
                                Stream.of(context.policiesBlob(), context.peopleBlob(), known.blob(), scans),
                                files.stream().flatMap(each -> each.blobs().stream()))
                        .toList(),
                policies,
                verdict.rulings(),
                snapshot,
                gathered.sourceReports(),
                gathered.targetReports());
    }
}
