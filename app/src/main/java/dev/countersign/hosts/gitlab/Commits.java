package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.hosts.rest.MergeBases;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The commits of one version. They come from the repository, since a merge request's own list has no parents. */
final class Commits {
    /** Each costs a call for its signature. */
    private static final int MAX_COMMITS = 250;

    /** Their parents alone come a hundred to a call, and the files cannot be trusted without them. */
    private static final int MAX_LISTED = 2_000;

    private final Api api;
    private final History history;
    private final CommitPeople people;
    private final CommitSignatures signatures;

    Commits(Api api, CommitPeople people, CommitSignatures signatures) {
        this.api = api;
        this.history = new History(api);
        this.people = people;
        this.signatures = signatures;
    }

    /** Newest first, as GitLab gives them. Empty when they cannot be had whole. */
    Optional<List<Json>> log(HostRepository repository, Version version) {
        if (version.headSha().equals(version.baseSha())) {
            return Optional.of(List.of());
        }
        return LinkedPages.upTo(
                        api, History.range(repository, version.targetSha(), version.headSha()), null, MAX_LISTED)
                .filter(log ->
                        log.stream().anyMatch(commit -> commit.at("id").text().equals(version.headSha())));
    }

    boolean isOnlyBase(HostRepository repository, String base, List<Json> log) {
        Map<String, List<String>> graph = new LinkedHashMap<>();
        log.forEach(commit -> graph.put(commit.at("id").text(), History.parents(commit)));
        return MergeBases.isOnly(base, graph, parent -> history.reaches(repository, base, parent));
    }

    /** Empty when there are too many, or their people cannot all be looked up. */
    Optional<List<HostMergeRequest.Commit>> oldestFirst(HostRepository repository, String requestId, List<Json> log) {
        if (log.size() > MAX_COMMITS) {
            return Optional.empty();
        }
        return people.of(requestId, log)
                .map(accounts -> log.stream()
                        .map(commit -> read(repository, commit, accounts))
                        .toList())
                .map(CommitGraph::parentsFirst);
    }

    private HostMergeRequest.Commit read(
            HostRepository repository, Json commit, Map<String, Optional<HostAccount>> accounts) {
        String sha = commit.at("id").text();
        HostAccount committer = account(accounts, commit.at("committer_email"));
        return new HostMergeRequest.Commit(
                sha,
                History.parents(commit),
                account(accounts, commit.at("author_email")),
                committer,
                signatures.of(repository, sha, committer).orElse(null),
                signatures.isGitLabs(repository, sha));
    }

    private static @Nullable HostAccount account(Map<String, Optional<HostAccount>> accounts, Json email) {
        return accounts.getOrDefault(CommitPeople.address(email), Optional.empty())
                .orElse(null);
    }
}
