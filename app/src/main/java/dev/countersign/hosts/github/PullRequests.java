package dev.countersign.hosts.github;

import dev.countersign.engine.Snapshot.Fact;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostMergeRequest.State;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a pull request so that all its parts describe one head and one target. */
final class PullRequests {
    private static final int ATTEMPTS = 3;

    private PullRequests() {}

    static List<Long> open(Repo repo) {
        return repo.list("/pulls?state=open&sort=created&direction=asc", Need.PULL_REQUESTS, Json::id).stream()
                .map(pull -> pull.at("number").number())
                .toList();
    }

    static Optional<HostMergeRequest> find(Repo repo, Graphql graphql, long number) {
        String path = "/pulls/" + number;
        Json pull = repo.find(path, Need.PULL_REQUESTS).orElse(null);
        if (pull == null) {
            // Fails if it is the right to see pull requests that is missing.
            repo.read("/pulls?per_page=1", Need.PULL_REQUESTS);
            return Optional.empty();
        }
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            if (!isIn(repo, pull)) {
                throw HostException.refused(repo.fullName() + " now names another repository.");
            }
            HostMergeRequest whole = describe(repo, graphql, pull);
            Json after = repo.read(path, Need.PULL_REQUESTS);
            if (position(after).equals(position(pull))) {
                return Optional.of(whole);
            }
            pull = after;
        }
        throw HostException.unavailable(repo.fullName() + "#" + number + " kept changing while it was read.");
    }

    static Optional<List<HostMergeRequest.Review>> reviews(Repo repo, HostMergeRequest.Position known) {
        try {
            Optional<List<HostMergeRequest.Review>> submitted = Reviews.read(repo, known.number());
            Json pull = repo.read("/pulls/" + known.number(), Need.PULL_REQUESTS);
            return isIn(repo, pull)
                            && position(pull).equals(List.of(State.OPENED, known.headSha(), known.targetBranch()))
                    ? submitted
                    : Optional.empty();
        } catch (HostException e) {
            e.rethrowUnlessRefused();
            // It has moved or gone. The full reading that follows finds out which.
            return Optional.empty();
        }
    }

    private static HostMergeRequest describe(Repo repo, Graphql graphql, Json pull) {
        long number = pull.at("number").number();
        String head = pull.at("head").at("sha").text();
        Changes changes = Changes.read(repo, graphql, pull, state(pull) == State.OPENED);
        List<Fact> unknown = new ArrayList<>(changes.unknown());
        var reviews = orUnknown(Reviews.read(repo, number), List.of(), Fact.REVIEWS, unknown);
        var statuses = orUnknown(Checks.statuses(repo, head), Map.of(), Fact.STATUSES, unknown);
        var workflows = orUnknown(Checks.workflows(repo, head), Map.of(), Fact.WORKFLOWS, unknown);
        return new HostMergeRequest(
                number,
                state(pull),
                pull.at("title").textOrEmpty(),
                pull.at("body").textOrEmpty(),
                Accounts.orGhost(pull.at("user")),
                pull.at("created_at").instant(),
                pull.at("draft").node().asBoolean(false),
                source(repo, pull.at("head")),
                pull.at("base").at("ref").text(),
                head,
                changes.mergeBase(),
                pull.at("html_url").text(),
                pull.at("labels").list().stream()
                        .map(label -> label.at("name").text())
                        .toList(),
                changes.files(),
                changes.commits(),
                reviews,
                statuses,
                workflows,
                List.copyOf(unknown),
                Accounts.real(pull.at("merged_by")).orElse(null),
                repo.api().mergeTime(pull.at("merged_at")),
                null,
                null);
    }

    private static <T> T orUnknown(Optional<T> whole, T nothing, Fact fact, List<Fact> unknown) {
        if (whole.isEmpty()) {
            unknown.add(fact);
        }
        return whole.orElse(nothing);
    }

    private static boolean isIn(Repo repo, Json pull) {
        return pull.at("base").at("repo").id().equals(repo.repository().id());
    }

    private static List<Object> position(Json pull) {
        return List.of(
                state(pull),
                pull.at("head").at("sha").text(),
                pull.at("base").at("ref").text());
    }

    private static State state(Json pull) {
        if (pull.at("merged").flag()) {
            return State.MERGED;
        }
        return pull.at("state").text().equals("closed") ? State.CLOSED : State.OPENED;
    }

    /** The head has no repository once its fork is deleted. */
    private static String source(Repo repo, Json head) {
        String branch = head.at("ref").text();
        boolean own = !head.at("repo").isAbsent()
                && head.at("repo").id().equals(repo.repository().id());
        return own ? branch : Accounts.orGhost(head.at("user")).login() + ":" + branch;
    }
}
