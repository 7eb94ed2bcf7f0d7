package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The commits of one version. They come from the repository, since a merge request's own list has no parents. */
final class Commits {
    /** Each costs a call for its signature. */
    private static final int MAX_COMMITS = 250;

    private final Api api;
    private final CommitPeople people;
    private final CommitSignatures signatures;

    Commits(Api api, CommitPeople people, CommitSignatures signatures) {
        this.api = api;
        this.people = people;
        this.signatures = signatures;
    }

    /** Empty when they cannot be had whole. */
    Optional<List<HostMergeRequest.Commit>> oldestFirst(HostRepository repository, String requestId, Version version) {
        if (version.headSha().equals(version.baseSha())) {
            return Optional.of(List.of());
        }
        return LinkedPages.upTo(
                        api, History.range(repository, version.targetSha(), version.headSha()), null, MAX_COMMITS)
                .filter(log ->
                        log.stream().anyMatch(commit -> commit.at("id").text().equals(version.headSha())))
                .flatMap(log -> people.of(requestId, log)
                        .map(accounts -> log.stream()
                                .map(commit -> read(repository, commit, accounts))
                                .toList()))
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
                signatures.of(repository, sha, committer).orElse(null));
    }

    private static @Nullable HostAccount account(Map<String, Optional<HostAccount>> accounts, Json email) {
        return accounts.getOrDefault(CommitPeople.address(email), Optional.empty())
                .orElse(null);
    }
}
