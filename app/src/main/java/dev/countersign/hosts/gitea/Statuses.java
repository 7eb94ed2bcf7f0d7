package dev.countersign.hosts.gitea;

import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.HostStatus.State;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;

/** Commit statuses. */
final class Statuses {
    private static final int MAX_DESCRIPTION = 5_000;
    private static final int MAX_STATUSES = 5_000;
    private static final Pattern TRAILING_SPACE = Pattern.compile("\\p{IsWhite_Space}\\z");

    private final Api api;
    private final Dialect dialect;
    private final StatusContext ours;

    Statuses(Api api, Dialect dialect, StatusContext ours) {
        this.api = api;
        this.dialect = dialect;
        this.ours = ours;
    }

    /** Gitea's order is by whole seconds, so only the id shows which is newest. */
    Optional<HostStatus.Posted> newest(HostRepository repository, String sha, String context) {
        return Lists.unpaged(api, Call.get(path(repository, sha), Need.READ_REPOSITORY)).stream()
                .filter(status -> status.at("context").textOrEmpty().equals(context))
                .max(Comparator.comparingLong(status -> status.at("id").number()))
                .map(status -> new HostStatus.Posted(
                        state(status.at("status").textOrEmpty()),
                        status.at("description").textOrEmpty(),
                        Accounts.orGhost(status.at("creator")).id()));
    }

    /** The latest state under each name but ours, in GitHub's words. Empty unless they are all there. */
    Optional<Map<String, String>> ofOthers(HostRepository repository, String sha) {
        Call call = Call.get(path(repository, sha), Need.READ_REPOSITORY);
        return Lists.tryUnpaged(api, call)
                .or(() ->
                        Lists.tryPaged(api, call.with("sort=leastindex"), Function.identity(), Json::id, MAX_STATUSES))
                .map(all -> all.stream()
                        .filter(status -> !ours.isOurs(status.at("context").textOrEmpty()))
                        .sorted(Comparator.comparingLong(
                                status -> status.at("id").number()))
                        .collect(toMap(
                                status -> status.at("context").textOrEmpty(),
                                status -> conclusion(status.at("status").textOrEmpty()),
                                (older, newer) -> newer)));
    }

    void post(HostRepository repository, String sha, HostStatus status) {
        // A branch can be named "main" and a no-break space. Gitea trims that, and the verdict would open main.
        if (TRAILING_SPACE.matcher(status.context()).find()) {
            throw HostException.refused("The status '" + status.context() + "' ends in white space, which "
                    + api.product() + " drops. Rename the branch or its rule.");
        }
        var body = Map.of(
                "context", status.context(),
                "state", status.state().name().toLowerCase(Locale.ROOT),
                "description", asShown(status).description());
        api.json(new Call("POST", path(repository, sha), Need.WRITE_CODE, status.withLink(body)));
    }

    static HostStatus asShown(HostStatus status) {
        return status.shortened(MAX_DESCRIPTION);
    }

    /** The host stores any word that it is given. */
    private static String conclusion(String word) {
        return switch (word) {
            case "success", "pending", "failure", "skipped" -> word;
            case "warning" -> "neutral";
            default -> "error";
        };
    }

    private State state(String word) {
        return switch (word) {
            case "success", "warning", "skipped" -> State.SUCCESS;
            case "pending" -> State.PENDING;
            case "failure" -> State.FAILURE;
            case "error" -> State.ERROR;
            // Forgejo blocks only for a state that it knows to be worse than success.
            default -> dialect == Dialect.FORGEJO ? State.SUCCESS : State.ERROR;
        };
    }

    /** Not /commits/SHA/statuses, which prefers a branch that is named like the commit. */
    private static String path(HostRepository repository, String sha) {
        return Call.path(repository) + "/statuses/" + Call.encode(sha);
    }
}
