package dev.countersign.hosts.gitea;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostMergeRequest.State;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a pull request so that all its parts describe one head and one target. */
final class PullRequests {
    static final int ATTEMPTS = 4;
    static final Duration PAUSE = Duration.ofMillis(250);

    private final Api api;
    private final Repositories repositories;
    private final Changes changes;
    private final Reviews reviews;
    private final Statuses statuses;

    PullRequests(Api api, Dialect dialect, Accounts accounts, Repositories repositories, Statuses statuses) {
        this.api = api;
        this.repositories = repositories;
        this.changes = new Changes(api, dialect, accounts);
        this.reviews = new Reviews(api);
        this.statuses = statuses;
    }

    static String path(HostRepository repository, long number) {
        return Call.path(repository) + "/pulls/" + number;
    }

    List<Long> open(HostRepository repository) {
        return listOpen(repository).stream().map(Map.Entry::getValue).toList();
    }

    List<Long> openWithId(HostRepository repository, @Nullable String id) {
        return listOpen(repository).stream()
                .filter(pull -> pull.getKey().equals(id))
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Each one's id and number. */
    private List<Map.Entry<String, Long>> listOpen(HostRepository repository) {
        // Gitea answers 404 where there can be none.
        if (!canHavePullRequests(repository)) {
            return List.of();
        }
        Call call = Call.get(Call.path(repository) + "/pulls?state=open&sort=oldest", Need.READ_REPOSITORY);
        return Lists.paged(
                api, call, pull -> Map.entry(pull.id(), pull.at("number").number()), Function.identity());
    }

    Optional<HostMergeRequest> find(HostRepository repository, long number) {
        Call call = Call.get(path(repository, number), Need.READ_REPOSITORY);
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Api.pause(PAUSE.multipliedBy(attempt));
            Json pull = api.find(call).orElse(null);
            if (pull == null) {
                if (canHavePullRequests(repository)) {
                    // Fails if it is the right to see pull requests that is missing.
                    Lists.listing(api, Call.get(Call.path(repository) + "/pulls?limit=1&page=1", Need.READ_REPOSITORY));
                }
                return Optional.empty();
            }
            // Commits and files come from refs/pull/N/head, which follows head.sha after a moment, and only while open.
            String head = pullHead(repository, number);
            if (state(pull) == State.OPENED
                    && !head.equals(pull.at("head").at("sha").text())) {
                continue;
            }
            String targetTip = state(pull) == State.OPENED ? targetTip(pull) : null;
            Optional<Changes.Content> content = changes.read(repository, number, head, targetTip);
            if (content.isEmpty()) {
                continue;
            }
            Optional<List<HostMergeRequest.Review>> submitted = reviews.read(repository, number);
            Optional<Map<String, String>> states =
                    head.isEmpty() ? Optional.empty() : statuses.ofOthers(repository, head);
            Json after = api.json(call);
            if (position(after).equals(position(pull))) {
                return Optional.of(describe(after, head, content.get(), submitted, states));
            }
        }
        throw HostException.unavailable(api.product() + " has not caught up with the latest push to "
                + repository.fullName() + "#" + number + ": the commits and files under "
                + call + " are not those of its head.");
    }

    Optional<List<HostMergeRequest.Review>> reviews(HostRepository repository, HostMergeRequest.Position known) {
        Optional<List<HostMergeRequest.Review>> submitted = reviews.read(repository, known.number());
        return api.find(Call.get(path(repository, known.number()), Need.READ_REPOSITORY))
                .filter(pull ->
                        Long.toString(pull.at("base").at("repo_id").number()).equals(repository.id()))
                .filter(pull -> position(pull).equals(List.of(State.OPENED, known.headSha(), known.targetBranch())))
                .flatMap(pull -> submitted);
    }

    private boolean canHavePullRequests(HostRepository repository) {
        Json found = repositories.confirm(repository);
        return found.at("has_pull_requests").flag()
                && !found.at("empty").flag()
                && !found.at("mirror").flag();
    }

    private String pullHead(HostRepository repository, long number) {
        String ref = "refs/pull/" + number + "/head";
        return api.find(Call.get(Call.path(repository) + "/git/" + ref, Need.READ_REPOSITORY)).stream()
                .flatMap(answer -> answer.node().isArray() ? answer.list().stream() : Stream.of(answer))
                .filter(found -> found.at("ref").text().equals(ref))
                .map(found -> found.at("object").at("sha").text())
                .findFirst()
                .orElse("");
    }

    private static List<Object> position(Json pull) {
        return List.of(state(pull), pull.at("head").at("sha").textOrEmpty(), target(pull));
    }

    private HostMergeRequest describe(
            Json pull,
            String head,
            Changes.Content content,
            Optional<List<HostMergeRequest.Review>> reviews,
            Optional<Map<String, String>> statuses) {
        List<Snapshot.Fact> unknown = new ArrayList<>(content.unknown());
        if (statuses.isEmpty()) {
            unknown.add(Snapshot.Fact.STATUSES);
        }
        // A run names its file without the folder, and a file in .gitea/workflows displaces those in .github/workflows.
        unknown.add(Snapshot.Fact.WORKFLOWS);
        if (reviews.isEmpty()) {
            unknown.add(Snapshot.Fact.REVIEWS);
        }
        return new HostMergeRequest(
                pull.at("number").number(),
                state(pull),
                pull.at("title").textOrEmpty(),
                pull.at("body").textOrEmpty(),
                Accounts.orGhost(pull.at("user")),
                pull.at("created_at").instant(),
                pull.at("draft").flag(),
                source(pull),
                target(pull),
                head.isEmpty() ? pull.at("head").at("sha").text() : head,
                requireNonNullElse(content.mergeBase(), pull.at("merge_base").textOrEmpty()),
                pull.at("html_url").text(),
                pull.at("labels").list().stream()
                        .map(label -> label.at("name").text())
                        .toList(),
                content.files(),
                content.commits(),
                reviews.orElse(List.of()),
                statuses.orElse(Map.of()),
                Map.of(),
                List.copyOf(unknown),
                Accounts.real(pull.at("merged_by")).orElse(null),
                api.mergeTime(pull.at("merged_at")),
                null,
                null);
    }

    private static State state(Json pull) {
        if (pull.at("merged").flag()) {
            return State.MERGED;
        }
        return pull.at("state").text().equals("closed") ? State.CLOSED : State.OPENED;
    }

    /** Gitea gives no commit for a target that it fails to read, and the branch's name then does as well. */
    private static String targetTip(Json pull) {
        String sha = pull.at("base").at("sha").textOrEmpty();
        return sha.isEmpty() ? "refs/heads/" + target(pull) : sha;
    }

    private static String target(Json pull) {
        return pull.at("base").at("ref").text();
    }

    /** "ref" stops naming the branch once that is deleted; "label" is empty for a push to refs/for. */
    private static String source(Json pull) {
        Json head = pull.at("head");
        String label = head.at("label").textOrEmpty();
        String branch = label.isEmpty() ? head.at("ref").text() : label.substring(label.indexOf(':') + 1);
        if (head.at("repo_id").number() == pull.at("base").at("repo_id").number()) {
            return branch;
        }
        return Accounts.orGhost(head.at("repo").at("owner")).login() + ":" + branch;
    }
}
