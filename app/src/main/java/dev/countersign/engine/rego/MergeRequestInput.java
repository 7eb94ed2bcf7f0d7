package dev.countersign.engine.rego;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Change;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import java.time.Instant;
import java.util.List;
import org.jooq.JSON;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.node.ObjectNode;

/** Presents a merge request as Spacelift does a run that awaits confirmation, with all our own facts under {@code snapshot}. */
final class MergeRequestInput {
    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .addModule(new SimpleModule().addSerializer(Instant.class, new ValueSerializer<Instant>() {
                @Override
                public void serialize(Instant time, JsonGenerator out, SerializationContext context) {
                    out.writeNumber(ApprovalInput.nanoseconds(time));
                }
            }))
            .build();

    private MergeRequestInput() {}

    /** A large snapshot must not use up the memory of a policy that never looks at it, or not at its scans. */
    static ApprovalInput of(Snapshot snapshot, MergeRequestReviews reviews, RegoSource source) {
        ObjectNode rest = JSON.createObjectNode();
        run(snapshot, reviews, rest.putObject("run"));
        stack(snapshot, rest.putObject("stack"));
        if (source.readsSnapshot() || source.mentions("sample")) {
            rest.set("snapshot", facts(snapshot, source));
        }
        return new ApprovalInput(
                reviews.current, reviews.older.isEmpty() ? List.of() : List.of(reviews.older), rest, snapshot.now());
    }

    private static ObjectNode facts(Snapshot snapshot, RegoSource source) {
        ObjectNode facts = JSON.valueToTree(new Snapshot(
                snapshot.now(),
                snapshot.project(),
                snapshot.users(),
                snapshot.mergeRequest(),
                SnapshotNeeds.readsScans(source) ? snapshot.scans() : Scans.NONE,
                SnapshotNeeds.readsVulnerabilities(source) ? snapshot.vulnerabilities() : List.of(),
                snapshot.unknown(),
                snapshot.codeowners()));
        facts.get("vulnerabilities")
                .forEach(each ->
                        each.asObject().setAll(each.asObject().remove("finding").asObject()));
        if (!SnapshotNeeds.readsScans(source)) {
            facts.remove("scans");
        }
        if (!SnapshotNeeds.readsVulnerabilities(source)) {
            facts.remove("vulnerabilities");
        }
        return facts;
    }

    private static void run(Snapshot snapshot, MergeRequestReviews reviews, ObjectNode run) {
        Change change = snapshot.mergeRequest();
        Instant created = requireNonNullElse(change.createdAt(), snapshot.now());
        Instant pushed = change.commits().stream()
                .filter(commit -> commit.sha().equals(change.headSha()))
                .findFirst()
                .map(Change.Commit::pushedAt)
                .orElse(created);
        run.put("id", snapshot.project().path() + "!" + change.number())
                .put("type", "TRACKED")
                .put("state", MergeRequestReviews.STATE)
                .put("branch", change.sourceBranch())
                .put("created_at", ApprovalInput.nanoseconds(created))
                .put("updated_at", ApprovalInput.nanoseconds(pushed))
                .put("based_on_local_workspace", false)
                .put("drift_detection", false)
                .putNull("command")
                .putNull("triggered_by");
        List.of("changes", "flags", "user_provided_metadata").forEach(run::putArray);
        run.putObject("runtime_config")
                .put("project_root", "")
                .put("runner_image", "")
                .putNull("terraform_version")
                .putArray("before_init");
        // Anyone can put another's address on a commit, so the author is whoever opened the merge request.
        run.putObject("commit")
                .put("author", change.author())
                .put("branch", change.sourceBranch())
                .put("created_at", ApprovalInput.nanoseconds(pushed))
                .put("hash", change.headSha())
                .put("message", change.title())
                .put("exist_on_tracked_branch", false);
        run.set(
                "creator_session",
                reviews.reviewer(change.author())
                        .session()
                        .put("admin", false)
                        .put("machine", false)
                        .put("creator_ip", ""));
    }

    private static void stack(Snapshot snapshot, ObjectNode stack) {
        String path = snapshot.project().path();
        int slash = path.lastIndexOf('/');
        stack.put("name", path)
                .put("repository", path.substring(slash + 1))
                .put("namespace", path.substring(0, Math.max(0, slash)))
                .put("branch", snapshot.mergeRequest().targetBranch())
                .put("state", MergeRequestReviews.STATE)
                .put("administrative", false)
                .put("autodeploy", false);
        List.of("labels", "roles").forEach(stack::putArray);
        stack.putObject("worker_pool").put("public", true);
    }
}
