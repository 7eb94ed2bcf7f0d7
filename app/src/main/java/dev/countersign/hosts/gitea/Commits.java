package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest.Commit;
import dev.countersign.hosts.HostMergeRequest.Signature;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.CommitGraph;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.MergeBases;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The commits of a pull request, and where they leave the target's history. */
final class Commits {
    /** Each takes a call. */
    private static final int MAX_STARTS = 100;

    private static final Pattern VERIFYING_KEY = Pattern.compile(" / ([0-9A-F]{16}|SHA256:[A-Za-z0-9+/]{43})\\z");

    private final Api api;
    private final Dialect dialect;
    private final Accounts accounts;

    Commits(Api api, Dialect dialect, Accounts accounts) {
        this.api = api;
        this.dialect = dialect;
        this.accounts = accounts;
    }

    Optional<List<Commit>> oldestFirst(HostRepository repository, long number, int max) {
        Call call = Call.get(
                PullRequests.path(repository, number) + "/commits?verification=true&files=false", Need.READ_REPOSITORY);
        Map<String, Optional<HostAccount>> signers = new HashMap<>();
        HostKeys hostKeys = new HostKeys(api, dialect);
        return Lists.tryPaged(api, call, json -> read(json, signers, hostKeys), Commit::sha, max)
                .map(CommitGraph::parentsFirst);
    }

    /**
     * The newest parent outside the request. Gitea's own {@code merge_base} is stored by a background job, so after a
     * rebase it names the old base for a while, and no webhook says when that ends.
     */
    Optional<String> mergeBase(HostRepository repository, String head, List<Commit> commits) {
        if (commits.isEmpty()) {
            return Optional.of(head);
        }
        return MergeBases.outsideParents(MergeBases.graph(commits)).stream()
                .reduce((newest, other) -> isAncestor(repository, newest, other) ? other : newest);
    }

    /**
     * Gitea lists the commits since the base that it chose, so another base is among them and not outside. Then the target
     * has one of those that the list starts from.
     *
     * @param targetTip null once the request has ended, when the target may have all of its commits
     */
    boolean isOnlyBase(HostRepository repository, String base, List<Commit> commits, @Nullable String targetTip) {
        Map<String, List<String>> graph = MergeBases.graph(commits);
        List<String> starts = commits.stream()
                .filter(commit -> commit.parents().stream().noneMatch(graph::containsKey))
                .map(Commit::sha)
                .toList();
        boolean linear = commits.stream().allMatch(commit -> commit.parents().size() <= 1);
        return MergeBases.isOnly(base, graph, parent -> isAncestor(repository, parent, base))
                && (linear
                        || targetTip == null
                        || (starts.size() <= MAX_STARTS
                                && starts.stream()
                                        .allMatch(sha -> newestBeyond(repository, sha, targetTip)
                                                .equals(Optional.of(sha)))));
    }

    private boolean isAncestor(HostRepository repository, String ancestor, String of) {
        return newestBeyond(repository, ancestor, of).isEmpty();
    }

    /** The newest commit that the one reaches and the other does not. */
    private Optional<String> newestBeyond(HostRepository repository, String sha, String not) {
        Call log = Call.get(
                Call.path(repository) + "/commits?limit=1&stat=false&files=false&verification=false",
                Need.READ_REPOSITORY);
        return api.json(log.with("sha=" + Call.encode(sha) + "&not=" + Call.encode(not))).list().stream()
                .findFirst()
                .map(commit -> commit.at("sha").text());
    }

    private Commit read(Json commit, Map<String, Optional<HostAccount>> signers, HostKeys hostKeys) {
        HostAccount committer = Accounts.real(commit.at("committer")).orElse(null);
        Json verification = commit.at("commit").at("verification");
        return new Commit(
                commit.at("sha").text(),
                commit.at("parents").list().stream()
                        .map(parent -> parent.at("sha").text())
                        .toList(),
                Accounts.real(commit.at("author")).orElse(null),
                committer,
                signature(verification, committer, signers),
                verifyingKey(verification).filter(hostKeys::has).isPresent());
    }

    /** The reason reads "signer / key". The key that a signature itself names need not be the one that verifies it. */
    private static Optional<String> verifyingKey(Json verification) {
        Matcher key = VERIFYING_KEY.matcher(verification.at("reason").textOrEmpty());
        return key.find() && verification.at("verified").flag() ? Optional.of(key.group(1)) : Optional.empty();
    }

    /** Gitea calls anyone's known key "verified", whoever the committer is. Only the committer's own is valid here. */
    private @Nullable Signature signature(
            Json verification, @Nullable HostAccount committer, Map<String, Optional<HostAccount>> signers) {
        String armor = verification.at("signature").textOrEmpty();
        if (armor.isEmpty()) {
            return null;
        }
        String type = armor.startsWith("-----BEGIN SSH") ? "ssh" : armor.startsWith("-----BEGIN PGP") ? "gpg" : "x509";
        String login = login(verification.at("signer"));
        if (!verification.at("verified").flag() || login.isEmpty()) {
            return new Signature(type, false, null, null);
        }
        String keyId =
                verifyingKey(verification).filter(key -> type.equals("gpg")).orElse(null);
        if (committer != null && committer.login().equalsIgnoreCase(login)) {
            return new Signature(type, true, committer, keyId);
        }
        return new Signature(
                type, false, signers.computeIfAbsent(login, accounts::named).orElse(null), keyId);
    }

    /** Forgejo leaves "username" empty and has the login in "name", which on Gitea is whatever its owner likes. */
    private String login(Json signer) {
        String username = signer.at("username").textOrEmpty();
        return username.isEmpty() && dialect == Dialect.FORGEJO
                ? signer.at("name").textOrEmpty()
                : username;
    }
}
