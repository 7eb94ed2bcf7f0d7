package dev.countersign.cli.ci;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * What a CI system's variables say about the running job. GitLab CI's are read, and GitHub Actions', which Gitea
 * Actions sets too.
 *
 * @param sha the head of the change, and not the merge commit that CI may have made to test it
 * @param branch set only where the commit is that branch's tip, so never in a merge request's pipeline
 */
record CiJob(
        @Nullable String project,
        @Nullable String sha,
        @Nullable String branch,
        @Nullable String mergeRequest,
        @Nullable String pipeline,
        @Nullable String pipelineSource) {
    private static final String BRANCH_REF = "refs/heads/";

    static CiJob of(Map<String, String> variables) {
        return variables.containsKey("GITHUB_REPOSITORY") && !variables.containsKey("CI_PROJECT_PATH")
                ? actions(variables)
                : gitLab(variables);
    }

    private static CiJob gitLab(Map<String, String> variables) {
        return new CiJob(
                // A fork's pipeline runs in the fork.
                first(variables.get("CI_MERGE_REQUEST_PROJECT_PATH"), variables.get("CI_PROJECT_PATH")),
                // Set only in a merged-results pipeline, which is when the other is a merge commit.
                first(variables.get("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA"), variables.get("CI_COMMIT_SHA")),
                first(variables.get("CI_COMMIT_BRANCH")),
                first(variables.get("CI_MERGE_REQUEST_IID")),
                first(variables.get("CI_PIPELINE_ID")),
                first(variables.get("CI_PIPELINE_SOURCE")));
    }

    private static CiJob actions(Map<String, String> variables) {
        JsonNode event = event(first(variables.get("GITHUB_EVENT_PATH")));
        String name = variables.getOrDefault("GITHUB_EVENT_NAME", "");
        String ref = variables.getOrDefault("GITHUB_REF", "");
        String head = first(text(event, "/pull_request/head/sha"), text(event, "/workflow_run/head_sha"));
        // Under these events GITHUB_SHA is a merge commit, or the tip of a branch that the job is not about.
        boolean indirect = head != null
                || name.matches("pull_request.*|workflow_run|issue_comment")
                || ref.startsWith("refs/pull/");
        return new CiJob(
                first(variables.get("GITHUB_REPOSITORY")),
                indirect ? head : first(variables.get("GITHUB_SHA")),
                !indirect && ref.startsWith(BRANCH_REF) ? ref.substring(BRANCH_REF.length()) : null,
                first(text(event, "/pull_request/number")),
                first(variables.get("GITHUB_RUN_ID")),
                first(name));
    }

    private static JsonNode event(@Nullable String file) {
        JsonMapper json = new JsonMapper();
        try {
            return file == null ? json.missingNode() : json.readTree(Path.of(file));
        } catch (JacksonException e) {
            // The commit is then unknown where it matters, and the command asks for it.
            return json.missingNode();
        }
    }

    private static String text(JsonNode event, String pointer) {
        JsonNode value = event.at(pointer);
        return value.isString() || value.isNumber() ? value.asString() : "";
    }

    /** CI systems set what does not apply to the empty string. */
    static @Nullable String first(@Nullable String... candidates) {
        return Arrays.stream(candidates)
                .filter(value -> value != null && !value.isBlank())
                .findFirst()
                .orElse(null);
    }
}
