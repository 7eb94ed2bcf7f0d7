package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.created;
import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** A project's settings, protected branches and hooks. */
record FakeSettingsRoutes(FakeSite site) {
    private static final Set<Integer> LEVELS = Set.of(0, 30, 40, 60);

    void install() {
        site.route("GET", "", Role.GUEST, (request, project) -> ok(project.json()));
        site.route("PUT", "", Role.MAINTAINER, this::change);
        site.route(
                "GET",
                "/protected_branches",
                Role.MAINTAINER,
                (request, project) -> page(request, project.rules.stream().map(FakeRule::json)));
        site.route("POST", "/protected_branches", Role.MAINTAINER, this::protect);
        site.route("PATCH", "/protected_branches/([^/]+)", Role.MAINTAINER, this::patch);
        site.route("DELETE", "/protected_branches/([^/]+)", Role.MAINTAINER, (request, project) -> {
            project.rules.remove(rule(request, project));
            return Response.empty(204);
        });
        site.route(
                "GET",
                "/hooks",
                Role.MAINTAINER,
                (request, project) -> page(request, project.hooks.stream().map(this::shown)));
        site.route("POST", "/hooks", Role.MAINTAINER, this::addHook);
        site.route(
                "PUT",
                "/hooks/([0-9]+)",
                Role.MAINTAINER,
                (request, project) -> ok(shown(set(hook(request, project), request))));
        site.route("DELETE", "/hooks/([0-9]+)", Role.MAINTAINER, (request, project) -> {
            project.hooks.remove(hook(request, project));
            return Response.empty(204);
        });
    }

    private Response change(Request request, FakeProject project) {
        JsonNode body = request.json();
        String branch = body.path("default_branch").asString(project.defaultBranch);
        if (body.has("default_branch") && !project.branches.containsKey(branch)) {
            throw refusal(
                    400, Map.of("base", List.of("Could not change HEAD: branch '" + branch + "' does not exist")));
        }
        project.defaultBranch = branch;
        project.pipelinesMustSucceed =
                body.path("only_allow_merge_if_pipeline_succeeds").asBoolean(project.pipelinesMustSucceed);
        project.skippedWillDo = body.path("allow_merge_on_skipped_pipeline").asBoolean(project.skippedWillDo);
        return ok(project.json());
    }

    private Response protect(Request request, FakeProject project) {
        JsonNode body = request.json();
        var rule = new FakeRule(
                site.nextId(),
                body.path("name").asString(),
                body.path("push_access_level").asInt(40),
                body.path("merge_access_level").asInt(40),
                body.path("allow_force_push").asBoolean(false),
                /* inherited= */ false);
        if (!LEVELS.contains(rule.push()) || !LEVELS.contains(rule.merge())) {
            throw refusal(400, "access_level does not have a valid value");
        }
        if (project.rules.stream()
                .anyMatch(other -> !other.inherited() && other.name().equals(rule.name()))) {
            throw refusal(409, "Protected branch '" + rule.name() + "' already exists");
        }
        project.rules.add(rule);
        return created(rule.json());
    }

    /** The Free tier knows no other parameter here, and ignores what it does not know. */
    private Response patch(Request request, FakeProject project) {
        FakeRule old = rule(request, project);
        var rule = new FakeRule(
                old.id(),
                old.name(),
                old.push(),
                old.merge(),
                request.json().path("allow_force_push").asBoolean(old.force()),
                /* inherited= */ false);
        project.rules.set(project.rules.indexOf(old), rule);
        return ok(rule.json());
    }

    private static FakeRule rule(Request request, FakeProject project) {
        return project.rules.stream()
                .filter(rule -> !rule.inherited() && rule.name().equals(request.variable(1)))
                .findFirst()
                .orElseThrow(() -> refusal(404, "404 Not found"));
    }

    private Response addHook(Request request, FakeProject project) {
        ObjectNode hook = FakeServer.JSON.valueToTree(object(
                "id",
                site.nextId(),
                "description",
                null,
                "push_events",
                true,
                "merge_requests_events",
                false,
                "pipeline_events",
                false,
                "job_events",
                false,
                "confidential_note_events",
                false,
                "note_events",
                false,
                "push_events_branch_filter",
                null,
                "branch_filter_strategy",
                "wildcard",
                "alert_status",
                "executable"));
        project.hooks.add(set(hook, request));
        return created(shown(hook));
    }

    private ObjectNode set(ObjectNode hook, Request request) {
        ObjectNode settings = (ObjectNode) request.json();
        if (!site.current) {
            settings.remove("signing_token");
        }
        if (settings.has("signing_token")
                && !settings.path("signing_token").asString().matches("whsec_[A-Za-z0-9+/]{43}=")) {
            throw refusal(422, Map.of("signing_token", List.of("is invalid")));
        }
        return hook.setAll(settings);
    }

    private ObjectNode shown(ObjectNode hook) {
        ObjectNode shown = hook.deepCopy().remove(List.of("token", "signing_token"));
        return site.current
                ? shown.put("token_present", hook.has("token")).put("signing_token_present", hook.has("signing_token"))
                : shown;
    }

    private static ObjectNode hook(Request request, FakeProject project) {
        return project.hooks.stream()
                .filter(hook -> hook.path("id").asString().equals(request.variable(1)))
                .findFirst()
                .orElseThrow(() -> refusal(404, "404 Not found"));
    }
}
