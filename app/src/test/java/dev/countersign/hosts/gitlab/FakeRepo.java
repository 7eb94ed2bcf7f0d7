package dev.countersign.hosts.gitlab;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeHost.Account;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What people do in one project. */
record FakeRepo(FakeSite site, FakeProject project) implements FakeHost.Repo {
    @Override
    public String id() {
        return "" + project.id;
    }

    @Override
    public Optional<String> push(Account who, String branch, Map<String, String> files) {
        return site.get(() -> {
            if (!project.mayPush(who, branch)) {
                return Optional.empty();
            }
            String parent = project.branches.getOrDefault(branch, project.branches.get("main"));
            String sha = project.git.commit(List.of(parent), FakeSite.email(who), files);
            project.move(who, branch, sha);
            return Optional.of(sha);
        });
    }

    @Override
    public String tip(String branch) {
        return site.get(() -> project.branches.get(branch));
    }

    @Override
    public long open(Account who, String source, String target) {
        return site.get(() -> new FakeMergeRequest(who, project, source, project, target).number);
    }

    /** The fork is in the account's own namespace, where our token has no role. */
    @Override
    public long openFromFork(Account who, String branch, Map<String, String> files) {
        return site.get(() -> {
            FakeProject fork =
                    new FakeProject(site, new FakeGroup(site.nextId(), null, who.login()), project.path, project.git);
            fork.members.put(who, Role.OWNER);
            fork.branches.put("main", tip("main"));
            fork.move(who, branch, fork.git.commit(List.of(tip("main")), FakeSite.email(who), files));
            return new FakeMergeRequest(who, fork, branch, project, "main").number;
        });
    }

    @Override
    public String head(long number) {
        return site.get(() -> project.request(number).head);
    }

    @Override
    public void retitle(long number, String title) {
        site.run(() -> {
            project.request(number).title = title;
            site.events.mergeRequest(project.request(number), "update");
        });
    }

    @Override
    public void approve(long number, Account who) {
        site.run(() -> project.request(number).approve(who));
    }

    @Override
    public void unapprove(long number, Account who) {
        site.run(() -> project.request(number).unapprove(who));
    }

    @Override
    public String comment(long number, Account who, String text) {
        return site.get(() ->
                "" + project.request(number).comment(site.nextId(), who, text).id());
    }

    @Override
    public void editComment(long number, String id, Account who, String text) {
        site.run(() -> project.request(number).comment(Long.parseLong(id), who, text));
    }

    /** No webhook tells of it. */
    @Override
    public void deleteComment(long number, String id, Account who) {
        site.run(() -> project.request(number).notes.remove(Long.valueOf(id)));
    }

    @Override
    public void tag(String name, String sha) {
        site.run(() -> project.tags.put(name, sha));
    }

    @Override
    public boolean merge(long number, Account who) {
        return site.get(() -> project.request(number).merge(who));
    }

    @Override
    public Optional<FakeHost.Status> status(long number) {
        return site.get(() -> project.request(number).decidingPipeline().stream()
                .flatMap(FakePipeline::latest)
                .filter(job -> StatusContext.DEFAULT.isOurs(job.name))
                .reduce((older, newer) -> newer)
                .map(job -> new FakeHost.Status(job.name, state(job), requireNonNullElse(job.description, ""))));
    }

    @Override
    public List<String> comments(long number) {
        return site.get(() -> project.request(number).notes.values().stream()
                .filter(note -> !note.system())
                .map(FakeMergeRequest.Note::body)
                .toList());
    }

    @Override
    public List<String> requestedReviewers(long number) {
        return site.get(() ->
                project.request(number).reviewers.stream().map(Account::login).toList());
    }

    /** No webhook tells of it. */
    @Override
    public void unprotect(String branch) {
        site.run(() -> {
            project.rules.removeIf(rule -> rule.matches(branch));
            project.pipelinesMustSucceed = false;
        });
    }

    @Override
    public FakeRun runOnBranch(String branch) {
        return site.get(() -> FakeRun.start(new FakePipeline(project, tip(branch), branch, "push", null)));
    }

    /** On the head, as on the Free tier. For a fork, it is the pipeline that a member starts in the target project. */
    @Override
    public FakeRun runOnMergeRequest(long number) {
        return site.get(() -> start(project, number, head(number), "head"));
    }

    FakeRun runInFork(long number) {
        return site.get(() -> start(project.request(number).source, number, head(number), "head"));
    }

    FakeRun runOnMergedResult(long number) {
        return site.get(() -> {
            String result = project.git.merge(
                    tip(project.request(number).targetBranch), head(number), "gitlab@example.com", /* squash= */ false);
            return start(project, number, result, "merge");
        });
    }

    private FakeRun start(FakeProject where, long number, String sha, String refEnd) {
        return FakeRun.start(new FakePipeline(
                where,
                sha,
                "refs/merge-requests/" + number + "/" + refEnd,
                "merge_request_event",
                project.request(number)));
    }

    /** A canceled one holds the merge back without a verdict, as a pending one does. */
    private static HostStatus.State state(FakeJob job) {
        return switch (job.status) {
            case "success", "skipped" -> HostStatus.State.SUCCESS;
            case "failed" -> HostStatus.State.FAILURE;
            default -> HostStatus.State.PENDING;
        };
    }
}
