package dev.countersign.hosts.github;

import static java.util.stream.Collectors.groupingBy;

import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.http.OutboundResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Has GitHub send again what never arrived, which it does not do by itself. Polling heals what is given up here. */
final class Redeliveries {
    private static final String LOG = "/app/hook/deliveries";
    private static final int MAX_ATTEMPTS = 4;
    private static final int MAX_PAGES = 10;
    private static final int MAX_RESENT = 50;

    /** A delivery is logged when it has ended, under the time at which it began. */
    private static final Duration LOG_DELAY = Duration.ofMinutes(1);

    private record Attempt(String id, String guid, Instant at, boolean first, boolean succeeded) {
        static Attempt read(Json json) {
            return new Attempt(
                    json.id(),
                    json.at("guid").text(),
                    json.at("delivered_at").instant(),
                    !json.at("redelivery").flag(),
                    json.at("status_code").number() / 100 == 2);
        }
    }

    private Redeliveries() {}

    static @Nullable Instant resend(Api api, @Nullable Instant since) {
        List<Attempt> log = log(api, since);
        if (log.isEmpty()) {
            return since;
        }
        Map<String, List<Attempt>> byGuid = log.stream().collect(groupingBy(Attempt::guid));
        // Only where the first attempt is in sight are all the later ones too, so that they can be counted.
        List<Attempt> owed = log.stream()
                .filter(Attempt::first)
                .filter(first -> {
                    List<Attempt> attempts = byGuid.getOrDefault(first.guid(), List.of());
                    return attempts.size() < MAX_ATTEMPTS && attempts.stream().noneMatch(Attempt::succeeded);
                })
                .sorted(Comparator.comparing(Attempt::at))
                .toList();
        Instant settled = log.get(0).at().minus(LOG_DELAY);
        for (int i = 0; i < owed.size(); i++) {
            Attempt attempt = owed.get(i);
            if ((i >= MAX_RESENT || resend(api, attempt)) && attempt.at().isBefore(settled)) {
                settled = attempt.at();
            }
        }
        return since != null && since.isAfter(settled) ? since : settled;
    }

    /** False if GitHub will not, as when the delivery has grown too old. */
    private static boolean resend(Api api, Attempt attempt) {
        Call call = new Call("POST", LOG + "/" + attempt.id() + "/attempts", Need.APP, null);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        if (Set.of(400, 404, 422).contains(response.status())) {
            return false;
        }
        api.checked(call, response);
        return true;
    }

    /** Newest first. */
    private static List<Attempt> log(Api api, @Nullable Instant since) {
        List<Attempt> log = new ArrayList<>();
        Optional<String> query = Optional.of("per_page=" + LinkedPages.PAGE_SIZE);
        for (int page = 0; page < MAX_PAGES && query.isPresent(); page++) {
            Call call = Call.get(LOG, Need.APP).with(query.get());
            OutboundResponse response = api.succeed(call, Api.MAX_ANSWER_BYTES);
            List<Json> all = api.parse(call, response).list();
            List<Attempt> recent = all.stream()
                    .map(Attempt::read)
                    .filter(attempt -> since == null || !attempt.at().isBefore(since))
                    .toList();
            log.addAll(recent);
            query = recent.size() < all.size() ? Optional.empty() : LinkedPages.nextQuery(response);
        }
        return log;
    }
}
