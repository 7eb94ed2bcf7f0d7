package dev.countersign.hosts.github;

import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeHost.Account;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** What people do in one repository. */
record People(Repository repository) implements FakeHost.Repo {
    @Override
    public String id() {
        return Long.toString(repository.id);
    }

    @Override
    public Optional<String> push(Account who, String branch, Map<String, String> files) {
        return locked(() -> {
            String sha = repository.commit(
                    repository.branches.getOrDefault(branch, tip(repository.defaultBranch)), who, files);
            if (!repository.rules.allowsPush(who, branch, sha)) {
                return Optional.empty();
            }
            repository.move(branch, sha, who, repository.branches.containsKey(branch) ? "push" : "branch_creation");
            return Optional.of(sha);
        });
    }

    @Override
    public String tip(String branch) {
        return locked(() -> repository.branches.get(branch));
    }

    @Override
    public long open(Account who, String source, String target) {
        return locked(() -> repository.open(who, source, tip(source), target, /* fromFork= */ false).number);
    }

    @Override
    public long openFromFork(Account who, String branch, Map<String, String> files) {
        return locked(() -> repository.open(
                        who, branch, repository.commit(tip("main"), who, files), "main", /* fromFork= */ true)
                .number);
    }

    @Override
    public String head(long number) {
        return locked(() -> pull(number).head);
    }

    @Override
    public void retitle(long number, String title) {
        repository.world.change(() -> {
            pull(number).title = title;
            pull(number).send("edited", pull(number).author);
        });
    }

    @Override
    public void approve(long number, Account who) {
        repository.world.change(() -> pull(number).review(who, "APPROVED", ""));
    }

    @Override
    public void unapprove(long number, Account who) {
        repository.world.change(() -> pull(number).dismiss(who));
    }

    @Override
    public String comment(long number, Account who, String text) {
        return locked(
                () -> pull(number).write(World.nextId(), who, text).get("id").toString());
    }

    @Override
    public void editComment(long number, String id, Account who, String text) {
        repository.world.change(() -> pull(number).write(Long.parseLong(id), who, text));
    }

    @Override
    public void deleteComment(long number, String id, Account who) {
        repository.world.change(() -> pull(number).delete(Long.parseLong(id), who));
    }

    @Override
    public void tag(String name, String sha) {
        repository.world.change(() -> repository.tags.put(name, sha));
    }

    @Override
    public boolean merge(long number, Account who) {
        return locked(() -> {
            PullRequest pull = pull(number);
            boolean allowed = pull.isOpen() && repository.rules.allowsMerge(who, pull, pull.head);
            if (allowed) {
                pull.land(
                        repository.git.merge(tip(pull.target), pull.head, Repository.email(who), false),
                        who,
                        "pr_merge");
            }
            return allowed;
        });
    }

    @Override
    public Optional<FakeHost.Status> status(long number) {
        return statuses(head(number)).stream()
                .filter(status -> StatusContext.DEFAULT.isOurs(status.context().toLowerCase(Locale.ROOT)))
                .findFirst();
    }

    @Override
    public List<String> comments(long number) {
        return locked(() -> pull(number).comments.values().stream()
                .map(PullRequest.Comment::body)
                .toList());
    }

    @Override
    public List<String> requestedReviewers(long number) {
        return locked(() -> List.copyOf(pull(number).requested));
    }

    @Override
    public void unprotect(String branch) {
        repository.world.change(() -> {
            if (repository.rules.rulesets.removeAll(repository.rules.inForce(branch))) {
                repository.send("repository_ruleset", repository.org.owner, "action", "deleted");
            }
            if (repository.rules.classic.remove(branch) != null) {
                repository.send("branch_protection_rule", repository.org.owner, "action", "deleted");
            }
        });
    }

    @Override
    public WorkflowRun runOnBranch(String branch) {
        return locked(() -> new WorkflowRun(repository, "push", branch, tip(branch), null).start());
    }

    @Override
    public WorkflowRun runOnMergeRequest(long number) {
        return locked(() ->
                new WorkflowRun(repository, "pull_request", pull(number).source, head(number), pull(number)).start());
    }

    List<FakeHost.Status> statuses(String sha) {
        return locked(() -> repository
                .statuses(sha)
                .map(status -> new FakeHost.Status(
                        status.context(),
                        HostStatus.State.valueOf(status.state().toUpperCase(Locale.ROOT)),
                        status.description()))
                .toList());
    }

    PullRequest pull(long number) {
        return repository.pulls.get(number);
    }

    private <T> T locked(Supplier<T> work) {
        return repository.world.locked(work);
    }
}
