package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** A project, and what follows when one of its branches moves. */
final class FakeProject {
    final FakeSite site;
    final long id;
    final String path;
    /** A fork shares its parent's. */
    final FakeGit git;

    final Map<Account, Role> members = new LinkedHashMap<>();
    final Set<FakeGroup> sharedWith = new HashSet<>();
    final Map<String, String> branches = new TreeMap<>();
    final Map<String, String> tags = new TreeMap<>();
    /** By commit, what GitLab thinks of its signature. */
    final Map<String, String> signatures = new HashMap<>();

    final List<FakeRule> rules = new ArrayList<>();
    final List<ObjectNode> hooks = new ArrayList<>();
    final List<FakeMergeRequest> requests = new ArrayList<>();
    final List<FakePipeline> pipelines = new ArrayList<>();
    /** Newest first. */
    final List<Map<String, Object>> pushes = new ArrayList<>();

    FakeGroup group;
    String defaultBranch = "main";
    boolean pipelinesMustSucceed;
    boolean skippedWillDo;
    boolean repositoryDisabled;

    FakeProject(FakeSite site, FakeGroup group, String path, FakeGit git) {
        this.site = site;
        this.id = site.nextId();
        this.group = group;
        this.path = path;
        this.git = git;
        site.projects.put("" + id, this);
    }

    String fullPath() {
        return group.fullPath() + "/" + path;
    }

    Map<Account, Role> everyone() {
        return FakeGroup.joined(group.everyone(), members);
    }

    int level(Account who) {
        Role role = everyone().get(who);
        return role == null ? 0 : role.level();
    }

    boolean mayPush(Account who, String branch) {
        return allows(who, branch, FakeRule::push);
    }

    boolean mayMerge(Account who, String branch) {
        return allows(who, branch, FakeRule::merge) || mayPush(who, branch);
    }

    boolean isOnAProtectedBranch(String sha) {
        return branches.entrySet().stream()
                .anyMatch(branch -> rules.stream().anyMatch(rule -> rule.matches(branch.getKey()))
                        && sha.equals(git.mergeBase(sha, branch.getValue())));
    }

    /** The most permissive of the matching rules decides. */
    private boolean allows(Account who, String branch, ToIntFunction<FakeRule> least) {
        int[] levels = rules.stream()
                .filter(rule -> rule.matches(branch))
                .mapToInt(least)
                .toArray();
        return level(who) >= Role.DEVELOPER.level()
                && (levels.length == 0 || IntStream.of(levels).anyMatch(level -> level > 0 && level(who) >= level));
    }

    void move(Account who, String branch, String sha) {
        String before = branches.put(branch, sha);
        pushes.add(
                0,
                object(
                        "author",
                        site.json(who),
                        "push_data",
                        object(
                                "action",
                                before == null ? "created" : "pushed",
                                "ref",
                                branch,
                                "ref_type",
                                "branch",
                                "commit_from",
                                before,
                                "commit_to",
                                sha)));
        site.events.push(this, branch, sha);
        outgoing().filter(request -> request.sourceBranch.equals(branch)).forEach(FakeMergeRequest::pushed);
    }

    /** The open merge requests from this project, to whichever. */
    Stream<FakeMergeRequest> outgoing() {
        return site.projects.values().stream()
                .flatMap(target -> target.requests.stream())
                .filter(request -> request.source.id == id && request.state.equals("opened"));
    }

    FakeMergeRequest request(long number) {
        if (number < 1 || number > requests.size()) {
            throw refusal(404, "404 Not found");
        }
        return requests.get((int) number - 1);
    }

    /** A branch goes before a commit of the same name, which is the worst that a host can do. */
    Optional<String> resolve(String ref) {
        return Optional.ofNullable(branches.get(ref)).or(() -> git.find(ref));
    }

    Map<String, Object> json() {
        return object(
                "id",
                id,
                "path",
                path,
                "path_with_namespace",
                fullPath(),
                "namespace",
                group.json(),
                "default_branch",
                branches.isEmpty() || repositoryDisabled ? null : defaultBranch,
                "archived",
                false,
                "visibility",
                "private",
                "ci_config_path",
                "",
                "repository_access_level",
                repositoryDisabled ? "disabled" : "enabled",
                "merge_requests_access_level",
                repositoryDisabled ? "disabled" : "enabled",
                "only_allow_merge_if_pipeline_succeeds",
                pipelinesMustSucceed,
                "allow_merge_on_skipped_pipeline",
                skippedWillDo);
    }
}
