package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEWS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.db.tables.records.PolicyPreviewsRecord;
import dev.countersign.decisions.DraftTrials;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Actor;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.live.Changed;
import dev.countersign.policies.Draft;
import dev.countersign.policies.DraftedGovernances;
import dev.countersign.policies.DraftedPolicies;
import dev.countersign.policies.Drafts;
import dev.countersign.policies.ScopeChange;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Does a preview's work, a batch at a time: it reads in one snapshot, and stores the results with the progress. A batch that is done twice is harmless. */
@Component
class PreviewBatches {
    private static final Duration BATCH_TIME = Duration.ofSeconds(2);

    /** The projects that are done, and how far the next one is. */
    private record Batch(
            Map<UUID, ScopeChange> scopes,
            List<VerdictChange> open,
            List<VerdictChange> merged,
            List<UUID> done,
            PreviewTasks.@Nullable Task begun) {}

    private final Transactions transactions;
    private final Drafts drafts;
    private final DraftTrials trials;

    PreviewBatches(Transactions transactions, Drafts drafts, DraftTrials trials) {
        this.transactions = transactions;
        this.drafts = drafts;
        this.trials = trials;
    }

    void run(Actor system, UUID preview, int lane) {
        transactions
                .read(
                        system,
                        tx -> Previews.find(tx, preview)
                                .filter(found -> !found.finished())
                                .map(found -> work(tx, found, lane)))
                .ifPresent(batch -> transactions.writeAndForget(system, tx -> store(tx, preview, lane, batch)));
    }

    /** With an error, it has stopped short. */
    static void finish(Tx tx, UUID preview, @Nullable String error) {
        Changed.announce(tx, preview);
        tx.sql()
                .update(POLICY_PREVIEWS)
                .set(POLICY_PREVIEWS.FINISHED_AT, tx.now())
                .set(POLICY_PREVIEWS.ERROR, error)
                .setNull(POLICY_PREVIEWS.DRAFT)
                .where(POLICY_PREVIEWS.ID.eq(preview), Previews.UNFINISHED)
                .returning(POLICY_PREVIEWS.MERGE_REQUEST_ID)
                .fetchOptional(POLICY_PREVIEWS.MERGE_REQUEST_ID)
                .ifPresent(mergeRequest -> tx.publish(new Previews.Finished(tx, mergeRequest)));
    }

    private Batch work(Tx tx, Preview preview, int lane) {
        Draft draft = StoredJson.unpack(
                tx.sql()
                        .fetchSingle(POLICY_PREVIEWS, POLICY_PREVIEWS.ID.eq(preview.key()))
                        .getDraft(),
                Draft.class);
        List<PreviewTasks.Task> tasks = PreviewTasks.next(tx, preview.key(), lane);
        List<UUID> projects = tasks.stream().map(PreviewTasks.Task::project).toList();
        DraftedPolicies drafted = drafts.inForce(tx, draft, Set.copyOf(projects));
        DraftedGovernances governances = drafted.governances();

        List<MergeRequest> subjects = PreviewTasks.mergeRequests(
                tx,
                preview,
                tasks,
                governances.projects().stream().filter(governances::affects).collect(toSet()),
                preview.days() == 0 ? Set.of() : governances.projects());
        DraftTrials.Results results = trials.run(tx, drafted, subjects, BATCH_TIME);

        PreviewTasks.Task begun = null;
        if (results.tried() < subjects.size() || subjects.size() == PreviewTasks.MERGE_REQUESTS_PER_BATCH) {
            MergeRequest last = subjects.get(results.tried() - 1);
            begun = new PreviewTasks.Task(last.projectKey(), last.key());
        }
        List<UUID> done = begun == null ? projects : projects.subList(0, projects.indexOf(begun.project()));
        Map<UUID, ScopeChange> scopes = new LinkedHashMap<>();
        done.stream()
                .filter(governances.projects()::contains)
                .forEach(project -> scopes.put(project, governances.scopeChange(tx, project)));
        scopes.values().removeIf(ScopeChange::changesNothing);
        return new Batch(
                scopes,
                changes(results, draft, /* merged= */ false),
                changes(results, draft, /* merged= */ true),
                done,
                begun);
    }

    private static List<VerdictChange> changes(DraftTrials.Results results, Draft draft, boolean merged) {
        return results.differences().stream()
                .filter(difference -> difference.mergeRequest().isOpen() != merged)
                .flatMap(difference -> VerdictChange.of(difference, draft).stream())
                .toList();
    }

    private static void store(Tx tx, UUID preview, int lane, Batch batch) {
        Condition row = POLICY_PREVIEWS.ID.eq(preview);
        // It may have been deleted meanwhile. From here on it cannot be.
        if (tx.sql()
                .selectOne()
                .from(POLICY_PREVIEWS)
                .where(row)
                .forKeyShare()
                .fetch()
                .isEmpty()) {
            return;
        }
        PreviewResults.addScopes(tx, preview, batch.scopes());
        PreviewResults.addVerdicts(tx, preview, /* merged= */ false, batch.open());
        PreviewResults.addVerdicts(tx, preview, /* merged= */ true, batch.merged());
        int done = PreviewTasks.finish(tx, preview, lane, batch.done());
        if (batch.begun() != null) {
            PreviewTasks.advance(tx, preview, lane, batch.begun());
        }
        Changed.announce(tx, preview);
        PolicyPreviewsRecord progress = tx.sql()
                .update(POLICY_PREVIEWS)
                .set(POLICY_PREVIEWS.PROJECTS_DONE, POLICY_PREVIEWS.PROJECTS_DONE.plus(done))
                .set(POLICY_PREVIEWS.WORKED_AT, tx.now())
                .set(POLICY_PREVIEWS.FAILURES, 0)
                .where(row)
                .returning(POLICY_PREVIEWS.PROJECTS, POLICY_PREVIEWS.PROJECTS_DONE)
                .fetchSingle();
        if (progress.getProjectsDone().equals(progress.getProjects())) {
            finish(tx, preview, null);
        }
    }
}
