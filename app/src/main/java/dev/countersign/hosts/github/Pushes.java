package dev.countersign.hosts.github;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.PushChain;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Who moved a repository's branches, by its activity. */
record Pushes(Repo repo) {
    private static final String BRANCHES = "refs/heads/";

    /** A merge brings along commits that its actor did not push. */
    private static final Set<String> PUSHES = Set.of("push", "force_push", "branch_creation");

    /** Reads the branch's latest activity, and then that of all branches. */
    Optional<String> solePusher(HostMergeRequest request) {
        String all = "/activity?per_page=" + LinkedPages.PAGE_SIZE;
        List<String> lists = List.of(all + "&ref=" + Call.encode(BRANCHES + request.sourceBranch()), all);
        return PushChain.solePusher(
                request,
                lists.size(),
                page -> repo.read(lists.get(page - 1), Need.CONTENTS).list(),
                Pushes::read);
    }

    private static List<PushChain.Push> read(List<Json> activity) {
        return activity.stream()
                .filter(entry -> entry.at("ref").text().startsWith(BRANCHES))
                .map(Pushes::push)
                .toList();
    }

    private static PushChain.Push push(Json entry) {
        String type = entry.at("activity_type").text();
        return new PushChain.Push(
                entry.at("ref").text().substring(BRANCHES.length()),
                type.equals("branch_creation") ? null : entry.at("before").text(),
                entry.at("after").text(),
                Accounts.real(entry.at("actor"))
                        .filter(any -> PUSHES.contains(type))
                        .map(HostAccount::id)
                        .orElse(null));
    }
}
