package dev.countersign.runs;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Role;
import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.ApprovalInput;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.rego.Sanitized;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Writes a run as Spacelift's input document. */
final class RunDocument {
    private static final JsonMapper JSON = new JsonMapper();
    private static final RunDetails.RuntimeConfig NO_RUNTIME = new RunDetails.RuntimeConfig(List.of(), "", "", null);

    private final Run run;
    private final Stack stack;
    private final Project project;
    private final RunPeople people;
    private final List<PlannedChange> planned;
    private final RunDetails.RuntimeConfig runtime;

    RunDocument(Run run, Stack stack, Project project, RunPeople people, List<PlannedChange> planned) {
        this.run = run;
        this.stack = stack;
        this.project = project;
        this.people = people;
        this.runtime = requireNonNullElse(run.details().runtimeConfig(), NO_RUNTIME);
        this.planned = planned;
    }

    /** The teams are by username, as the policy names them. The held name is as {@link Governance.Listed} has it. */
    ApprovalInput forPolicy(
            RegoSource source, Map<String, List<String>> teams, @Nullable String heldName, Instant now) {
        ObjectNode rest = JSON.createObjectNode();
        run(rest.putObject("run").set("changes", changes(source.mentions("sanitized"))), teams);
        stack(rest.putObject("stack"), requireNonNullElse(heldName, project.fullPath()));
        Map<RunState, List<ApprovalInput.Review>> reviews = people.reviews(teams);
        List<ApprovalInput.Review> current = requireNonNullElse(reviews.remove(run.state()), List.of());
        return new ApprovalInput(current, List.copyOf(reviews.values()), rest, now);
    }

    /** A policy that calls {@code sanitized} expects every string of a resource to be, as at Spacelift. */
    private ArrayNode changes(boolean sanitized) {
        ArrayNode changes = JSON.createArrayNode();
        for (PlannedChange change : planned) {
            JsonNode data = JSON.valueToTree(requireNonNullElse(change.data(), Map.of()));
            if (sanitized && data.has("values")) {
                data.asObject().set("values", Sanitized.map(data.get("values"), Sanitized::of));
            }
            changes.addObject()
                    .put("action", Wording.spelling(change.action()))
                    .put("phase", "plan")
                    .putObject("entity")
                    .put("address", change.address())
                    .put("name", change.name())
                    .put("type", change.type())
                    .put("entity_vendor", change.entityVendor())
                    .put("entity_type", change.entityType())
                    .set("data", data);
        }
        return changes;
    }

    private void run(ObjectNode node, Map<String, List<String>> teams) {
        RunDetails details = run.details();
        RunDetails.Commit commit = details.commit();
        String branch = requireNonNullElse(commit.branch(), "");
        node.put("id", run.key().toString())
                .put("type", run.type().name())
                .put("state", run.state().name())
                .put("branch", branch)
                .put("command", details.command())
                .put("created_at", ApprovalInput.nanoseconds(run.createdAt()))
                .put("updated_at", ApprovalInput.nanoseconds(run.updatedAt()))
                .put("based_on_local_workspace", details.basedOnLocalWorkspace())
                .put("drift_detection", details.driftDetection())
                .put(
                        "triggered_by",
                        run.triggererKey() == null
                                ? details.triggeredBy()
                                : people.user(run.triggererKey()).username())
                // Approval policies do not see each other's flags.
                .putPOJO("flags", details.flags())
                .putPOJO("user_provided_metadata", details.metadata());
        node.putObject("commit")
                .put(
                        "author",
                        run.commitAuthorKey() == null
                                ? commit.author()
                                : people.user(run.commitAuthorKey()).username())
                .put("branch", branch)
                .put("created_at", ApprovalInput.nanoseconds(requireNonNullElse(commit.createdAt(), run.createdAt())))
                .put("hash", commit.sha())
                .put("message", commit.message())
                .put(
                        "exist_on_tracked_branch",
                        requireNonNullElse(
                                commit.onTrackedBranch(),
                                branch.equals(stack.settings().branch())));
        node.putObject("runtime_config")
                .putPOJO("before_init", runtime.beforeInit())
                .put("project_root", runtime.projectRoot())
                .put("runner_image", runtime.runnerImage())
                .put("terraform_version", runtime.terraformVersion());
        User creator = people.user(run.creatorKey());
        node.set(
                "creator_session",
                people.reviewer(creator, teams)
                        .session()
                        .put("admin", creator.organizationRole() == Role.ORGANIZATION_OWNER)
                        .put("machine", creator.serviceAccount())
                        .put("creator_ip", run.creatorIp()));
    }

    private void stack(ObjectNode node, String repository) {
        Stack.Settings settings = stack.settings();
        int slash = repository.lastIndexOf('/');
        node.put("id", stack.name())
                .put("name", stack.name())
                .put("branch", settings.branch())
                .put("repository", repository.substring(slash + 1))
                .put("namespace", repository.substring(0, Math.max(0, slash)))
                .put("state", run.state().name())
                .put("administrative", false)
                .put("autodeploy", settings.autoDeploy())
                .put("project_root", runtime.projectRoot())
                .put("terraform_version", runtime.terraformVersion())
                .putPOJO("labels", settings.labels())
                .putArray("roles");
        Stack.WorkerPool pool = settings.workerPool();
        ObjectNode workers = node.putObject("worker_pool").put("public", pool == null);
        if (pool != null) {
            workers.put("id", pool.name()).put("name", pool.name()).putPOJO("labels", pool.labels());
        }
    }
}
