package dev.countersign.hosts.github;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** What others say of a commit: statuses, check runs and workflows. Each is empty unless it could be read whole. */
final class Checks {
    /** GitHub looks no further than this among a commit's check suites or workflow runs. */
    private static final int MAX_ITEMS = 999;

    private static final Comparator<Json> BY_ID =
            Comparator.comparingLong(item -> item.at("id").number());

    private Checks() {}

    static Optional<Map<String, String>> statuses(Repo repo, String sha) {
        String commit = "/commits/" + Call.encode(sha);
        var statuses = ifAllowed(() -> repo.counted(commit + "/status", Need.STATUSES, "statuses", MAX_ITEMS));
        var runs = ifAllowed(
                () -> repo.counted(commit + "/check-runs?filter=latest", Need.CHECKS, "check_runs", MAX_ITEMS));
        if (statuses.isEmpty() || runs.isEmpty()) {
            return Optional.empty();
        }
        Map<String, String> states = new TreeMap<>();
        for (Json status : statuses.get()) {
            states.merge(status.at("context").text(), status.at("state").text(), Checks::worse);
        }
        Set<String> latest =
                newest(runs.get(), Checks::check).stream().map(Json::id).collect(toSet());
        for (Json run : newest(runs.get(), Checks::job)) {
            // One that was skipped has no result, so a later one in another suite replaces it.
            if (latest.contains(run.id()) || !outcome(run).equals("skipped")) {
                states.merge(run.at("name").text(), outcome(run), Checks::worse);
            }
        }
        states.keySet().removeIf(repo.contexts()::isOurs);
        return Optional.of(states);
    }

    /**
     * A re-run keeps its id, so a second run is one for something else, such as another pull request from this head, and
     * replaces no result. It replaces only a run that was cancelled, which has none.
     */
    static Optional<Map<String, List<String>>> workflows(Repo repo, String sha) {
        return ifAllowed(() -> runs(repo, sha)).map(runs -> {
            Set<String> latest = newest(
                            runs,
                            each -> each.at("event").text() + " "
                                    + each.at("path").text())
                    .stream()
                    .map(Json::id)
                    .collect(toSet());
            List<Json> counting = runs.stream()
                    .filter(run -> latest.contains(run.id()) || !outcome(run).equals("cancelled"))
                    .sorted(BY_ID)
                    .toList();
            Map<String, List<String>> outcomes = new TreeMap<>();
            for (Json run : counting) {
                outcomes.computeIfAbsent(run.at("path").text(), path -> new ArrayList<>())
                        .add(outcome(run));
            }
            return outcomes;
        });
    }

    static Optional<List<Json>> runs(Repo repo, String sha) {
        return repo.counted("/actions/runs?head_sha=" + Call.encode(sha), Need.ACTIONS, "workflow_runs", MAX_ITEMS);
    }

    /** Every workflow belongs to one app, and has a suite for each run. A re-run stays in its suite. */
    private static String job(Json checkRun) {
        return checkRun.at("check_suite").at("id").node() + " " + check(checkRun);
    }

    private static String check(Json checkRun) {
        return checkRun.at("app").at("id").node() + " " + checkRun.at("name").text();
    }

    private static Collection<Json> newest(List<Json> items, Function<Json, String> kind) {
        Map<String, Json> newest = new TreeMap<>();
        items.stream().sorted(BY_ID).forEach(item -> newest.put(kind.apply(item), item));
        return newest.values();
    }

    private static String outcome(Json run) {
        String conclusion = run.at("conclusion").textOrEmpty();
        return run.at("status").textOrEmpty().equals("completed") && !conclusion.isEmpty() ? conclusion : "pending";
    }

    /** Where two sources use one name, neither can cover up the other's failure. */
    private static String worse(String one, String other) {
        List<String> unfailed = List.of("pending", "skipped", "neutral", "success");
        return unfailed.indexOf(one) <= unfailed.indexOf(other) ? one : other;
    }

    /** Actions can be switched off, and that should stop only the rules that ask about them. */
    private static Optional<List<Json>> ifAllowed(Supplier<Optional<List<Json>>> read) {
        try {
            return read.get();
        } catch (HostException e) {
            e.rethrowUnlessRefused();
            return Optional.empty();
        }
    }
}
