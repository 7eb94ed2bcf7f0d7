package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;

import java.util.ArrayList;
import java.util.List;

/** A repository's merge queues. */
final class Queue {
    record Entry(PullRequest pull, String branch, String sha) {}

    private final Repository repository;
    private final List<Entry> entries = new ArrayList<>();

    Queue(Repository repository) {
        this.repository = repository;
    }

    List<Entry> of(String target) {
        return entries.stream()
                .filter(entry -> entry.pull().target.equals(target))
                .toList();
    }

    String add(PullRequest pull) {
        List<Entry> ahead = of(pull.target);
        String base = ahead.isEmpty()
                ? repository.branches.get(pull.target)
                : ahead.get(ahead.size() - 1).sha();
        String sha = repository.git.merge(base, pull.head, Repository.email(pull.author), false);
        Entry entry = new Entry(pull, "gh-readonly-queue/" + pull.target + "/pr-" + pull.number + "-" + base, sha);
        entries.add(entry);
        repository.move(entry.branch(), sha, pull.author, "branch_creation");
        send("checks_requested", entry);
        return sha;
    }

    /** The groups behind it are built anew. */
    void drop(PullRequest pull) {
        List<Entry> affected = of(pull.target).stream()
                .dropWhile(entry -> !entry.pull().equals(pull))
                .toList();
        affected.forEach(this::remove);
        affected.stream().skip(1).forEach(entry -> add(entry.pull()));
    }

    boolean mergeFirst(String target) {
        Entry first = of(target).get(0);
        boolean allowed = repository.rules.allowsMerge(first.pull().author, first.pull(), first.sha());
        if (allowed) {
            remove(first);
            first.pull().land(first.sha(), first.pull().author, "merge_queue_merge");
        }
        return allowed;
    }

    private void remove(Entry entry) {
        entries.remove(entry);
        repository.branches.remove(entry.branch());
        send("destroyed", entry);
    }

    private void send(String action, Entry entry) {
        var group = object(
                "head_sha",
                entry.sha(),
                "head_ref",
                "refs/heads/" + entry.branch(),
                "base_ref",
                "refs/heads/" + entry.pull().target);
        repository.send("merge_group", entry.pull().author, "action", action, "merge_group", group);
    }
}
