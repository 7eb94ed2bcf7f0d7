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
import dev.countersign.policies.DraftedPolicies;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.Governance;
import dev.countersign.policies.GovernanceSource;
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
import java.util.function.BiFunction;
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

    /** A verdict, and what it was reached from. Nothing is hashed yet, which takes about as long as reaching it. */
    private record Judged(
            ProjectContext context,
            ProjectContext.Known known,
            ScanEvidence.Gathered gathered,
            List<Governance.Unreadable> unreadable,
            Optional<FileContext.Gathered> files,
            Snapshot snapshot,
            Verdict verdict) {}

    private final GovernanceSource governances;
    private final ScanEvidence evidence;

    private final FilePolicies filePolicies;
    private final PolicyTexts texts;
    private final RegoModules modules;

    Evaluator(
            GovernanceSource governances,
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
        return asManyAsFit(
                tx, mergeRequests, time, (batch, each) -> evaluate(tx, batch, each, null, UnaryOperator.identity()));
    }

    /** The same for the decisions alone. One that has been merged is judged as it then stood. */
    List<Decision> judgeSome(Tx tx, List<MergeRequest> mergeRequests, Duration time) {
        return asManyAsFit(
                tx,
                mergeRequests,
                time,
                (batch, each) -> judge(tx, batch, each, null, facts -> Suppositions.atMerge(facts, each))
                        .verdict()
                        .decision());
    }

    /** One that takes a draft for saved. Its results must not be stored. */
    Evaluator under(DraftedPolicies draft) {
        return new Evaluator(draft.governances(), evidence, draft.files(), draft.texts(), draft.modules());
    }

    /** With other facts than are stored. The result must not be. */
    Evaluation suppose(Tx tx, MergeRequest mergeRequest, UnaryOperator<Change> supposition) {
        return evaluate(
                tx,
                read(tx, List.of(mergeRequest)),
                mergeRequest,
                null,
                facts -> Suppositions.with(facts, supposition.apply(facts.mergeRequest())));
    }

    @Override
    public boolean isEligible(Tx tx, Resource resource, String username) {
        return resource instanceof MergeRequest mergeRequest
                && evaluate(tx, List.of(mergeRequest))
                        .get(0)
                        .decision()
                        .requirements()
                        .anyMatch(requirement -> requirement.eligible().contains(username));
    }

    private <T> List<T> asManyAsFit(
            Tx tx, List<MergeRequest> mergeRequests, Duration time, BiFunction<Batch, MergeRequest, T> work) {
        List<T> done = new ArrayList<>();
        if (!mergeRequests.isEmpty()) {
            Batch batch = read(tx, mergeRequests);
            long end = System.nanoTime() + time.toNanos();
            do {
                done.add(work.apply(batch, mergeRequests.get(done.size())));
            } while (done.size() < mergeRequests.size() && System.nanoTime() - end < 0);
        }
        return done;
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

    private Judged judge(
            Tx tx,
            Batch batch,
            MergeRequest mergeRequest,
            @Nullable String askingPipeline,
            UnaryOperator<Snapshot> view) {
        ProjectContext context = requireNonNull(batch.contexts().get(mergeRequest.projectKey()));
        Changes changes = batch.changes();
        List<BoundPolicy> policies = context.policies();
        // The host's patterns are not ours, so its word that the target is protected is taken as it stands.
        Snapshot.ProjectFacts project = mergeRequest.targetRule() == null
                ? context.facts()
                : context.facts().protecting(mergeRequest.targetBranch());
        Change change = changes.of(mergeRequest, context.strangers(), context.governance());
        List<Snapshot.Fact> unknown = changes.unknown(mergeRequest);
        Set<UUID> authors = new HashSet<>(changes.authors(mergeRequest));
        authors.addAll(context.strangers());
        ProjectContext.Known known = context.knownFor(authors);
        Function<Scans, Snapshot> snapshotWith = scans -> view.apply(new Snapshot(
                tx.now(), project, context.roster().people(), change, scans, known.vulnerabilities(), unknown, null));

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
        Verdict verdict = Verdict.reach(
                policies,
                unreadable,
                snapshot,
                context.roster(),
                fileInputs,
                batch.sources(),
                context.observedFor(mergeRequest));
        return new Judged(context, known, gathered, unreadable, files, snapshot, verdict);
    }

    private Evaluation evaluate(
            Tx tx,
            Batch batch,
            MergeRequest mergeRequest,
            @Nullable String askingPipeline,
            UnaryOperator<Snapshot> view) {
        Judged judged = judge(tx, batch, mergeRequest, askingPipeline, view);
        ProjectContext context = judged.context();
        ScanEvidence.Gathered gathered = judged.gathered();
        Snapshot snapshot = judged.snapshot();
        Verdict verdict = judged.verdict();
        Decision decision = verdict.decision();

        Blob scans = context.blobOf(gathered.scans());
        DecisionInputs inputs = new DecisionInputs(
                context.policiesBlob().hash(),
                judged.unreadable(),
                tx.now(),
                snapshot.project(),
                snapshot.mergeRequest(),
                snapshot.unknown(),
                context.peopleBlob().hash(),
                scans.hash(),
                judged.known().blob().hash(),
                judged.files().map(FileContext.Gathered::inputs).orElse(null),
                context.observedFor(mergeRequest));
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
                                Stream.of(
                                        context.policiesBlob(),
                                        context.peopleBlob(),
                                        judged.known().blob(),
                                        scans),
                                judged.files().stream().flatMap(each -> each.blobs().stream()))
                        .toList(),
                context.policies(),
                verdict.rulings(),
                snapshot,
                gathered.sourceReports(),
                gathered.targetReports(),
                PolicyBotStatus.disagreeing(context.policyBotPrefix(), snapshot.mergeRequest(), decision));
    }
}
