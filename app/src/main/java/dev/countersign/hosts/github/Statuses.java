package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Our commit statuses. */
final class Statuses {
    private static final int MAX_DESCRIPTION = 140;

    private Statuses() {}

    static Optional<HostStatus.Posted> newest(Repo repo, String sha, String context) {
        return repo.list("/commits/" + Call.encode(sha) + "/statuses", Need.STATUSES, Json::id).stream()
                .filter(status -> status.at("context").textOrEmpty().equalsIgnoreCase(context))
                .max(Comparator.comparingLong(status -> status.at("id").number()))
                .map(status -> new HostStatus.Posted(
                        state(status.at("state").textOrEmpty()),
                        status.at("description").textOrEmpty(),
                        Accounts.orGhost(status.at("creator")).id()));
    }

    static void post(Repo repo, String sha, HostStatus status) {
        var body = Map.of(
                "context", status.context(),
                "state", status.state().name().toLowerCase(Locale.ROOT),
                "description", asShown(status).description());
        Call call = repo.call("POST", "/statuses/" + Call.encode(sha), Need.STATUSES, status.withLink(body));
        OutboundResponse response = repo.api().send(call, Api.MAX_ANSWER_BYTES);
        if (response.status() == 422) {
            throw HostException.refused(
                    "GitHub refused the status on " + sha + " in " + repo.fullName() + " ("
                            + repo.api().explanation(response)
                            + "). The commit is gone, or has had the 1,000 statuses of one name that GitHub allows. Push a new commit.");
        }
        repo.api().checked(call, response);
    }

    static HostStatus asShown(HostStatus status) {
        return new HostStatus(status.context(), status.state(), Contexts.storable(status.description()))
                .shortened(MAX_DESCRIPTION);
    }

    private static HostStatus.State state(String word) {
        return switch (word) {
            case "success" -> HostStatus.State.SUCCESS;
            case "pending" -> HostStatus.State.PENDING;
            case "failure" -> HostStatus.State.FAILURE;
            default -> HostStatus.State.ERROR;
        };
    }
}
