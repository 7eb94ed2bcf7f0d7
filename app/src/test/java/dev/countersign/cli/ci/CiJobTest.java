package dev.countersign.cli.ci;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CiJobTest {
    @TempDir
    Path folder;

    private CiJob actions(String event, String ref, String payload) throws IOException {
        return CiJob.of(Map.of(
                "GITHUB_REPOSITORY",
                "acme/shop",
                "GITHUB_SHA",
                "checked-out",
                "GITHUB_RUN_ID",
                "7",
                "GITHUB_EVENT_NAME",
                event,
                "GITHUB_REF",
                ref,
                "GITHUB_EVENT_PATH",
                Files.writeString(folder.resolve("event.json"), payload).toString()));
    }

    @Test
    void onActionsAPullRequestIsAboutItsHeadAndNoBranch() throws IOException {
        String payload = "{\"pull_request\": {\"number\": 12, \"head\": {\"sha\": \"head\"}}}";

        assertThat(actions("pull_request", "refs/pull/12/merge", payload))
                .isEqualTo(new CiJob("acme/shop", "head", null, "12", "7", "pull_request"));
        assertThat(actions("pull_request_target", "refs/heads/main", payload))
                .isEqualTo(new CiJob("acme/shop", "head", null, "12", "7", "pull_request_target"));
        assertThat(actions("workflow_run", "refs/heads/main", "{\"workflow_run\": {\"head_sha\": \"head\"}}"))
                .isEqualTo(new CiJob("acme/shop", "head", null, null, "7", "workflow_run"));
        assertThat(actions("push", "refs/heads/release/1", "{}"))
                .isEqualTo(new CiJob("acme/shop", "checked-out", "release/1", null, "7", "push"));
    }

    @Test
    void aMergeCommitIsNeverTakenForTheHead() throws IOException {
        assertThat(actions("pull_request", "refs/pull/12/merge", "{ cut short").sha())
                .isNull();
    }

    @Test
    void onGitLabAMergedResultsPipelineOfAForkIsAboutTheTargetProjectAndTheHead() {
        Map<String, String> variables = new HashMap<>(Map.of(
                "CI_PROJECT_PATH",
                "bo/shop",
                "CI_MERGE_REQUEST_PROJECT_PATH",
                "acme/shop",
                "CI_MERGE_REQUEST_IID",
                "12",
                "CI_COMMIT_SHA",
                "checked-out",
                "CI_MERGE_REQUEST_SOURCE_BRANCH_SHA",
                "head",
                "CI_PIPELINE_ID",
                "7",
                "CI_PIPELINE_SOURCE",
                "merge_request_event"));
        assertThat(CiJob.of(variables))
                .isEqualTo(new CiJob("acme/shop", "head", null, "12", "7", "merge_request_event"));

        variables.put("CI_MERGE_REQUEST_SOURCE_BRANCH_SHA", "");
        assertThat(CiJob.of(variables).sha()).isEqualTo("checked-out");
    }
}
