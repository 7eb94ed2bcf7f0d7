package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Reads lists, and shows them to be whole by Gitea's own count. */
final class Lists {
    private static final int PAGE_SIZE = 50;
    private static final int MAX_ITEMS = 100_000;
    private static final int ATTEMPTS = 3;

    /** @param total the header {@code X-Total-Count}, or -1 without one */
    record Listing(List<Json> items, long total) {}

    private Lists() {}

    static Listing listing(Api api, Call call) {
        return listing(api, call, api.succeed(call, Api.MAX_ANSWER_BYTES));
    }

    private static Listing listing(Api api, Call call, OutboundResponse response) {
        String total = response.header("X-Total-Count");
        return new Listing(
                api.parse(call, response).list(),
                total != null && total.matches("\\d{1,18}") ? Long.parseLong(total) : -1);
    }

    /** @param key tells items apart */
    static <T> List<T> paged(Api api, Call call, Function<Json, T> read, Function<T, ?> key) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Optional<List<T>> whole = tryPaged(api, call, read, key, MAX_ITEMS);
            if (whole.isPresent()) {
                return whole.get();
            }
        }
        throw notWhole(api, call);
    }

    /**
     * Pages are offsets, so a change between two of them drops or repeats an item; that shows as another total or a
     * repeated key. A short page is not the end, since the site can lower the page size.
     */
    static <T> Optional<List<T>> tryPaged(
            Api api, Call call, Function<Json, T> read, Function<T, ?> key, int maxItems) {
        List<T> items = new ArrayList<>();
        Set<Object> keys = new HashSet<>();
        long total = 0;
        for (int page = 1; page == 1 || items.size() < total; page++) {
            Listing listing = listing(api, call.with("limit=" + PAGE_SIZE + "&page=" + page));
            if (page == 1) {
                total = listing.total();
            }
            if (listing.total() != total || total > maxItems || (listing.items().isEmpty() && total > 0)) {
                return Optional.empty();
            }
            for (Json json : listing.items()) {
                T item = read.apply(json);
                if (!keys.add(key.apply(item))) {
                    return Optional.empty();
                }
                items.add(item);
            }
        }
        return items.size() == total ? Optional.of(List.copyOf(items)) : Optional.empty();
    }

    /** For the calls that give everything at once, some of which would repeat it on every page. */
    static List<Json> unpaged(Api api, Call call) {
        Listing listing = listing(api, call);
        if (listing.items().size() < listing.total()) {
            throw notWhole(api, call);
        }
        return listing.items();
    }

    /** Empty unless the count shows it to be whole. */
    static Optional<List<Json>> tryUnpaged(Api api, Call call) {
        OutboundResponse response = api.succeed(call, Api.MAX_ANSWER_BYTES);
        if (response.cut()) {
            return Optional.empty();
        }
        Listing listing = listing(api, call, response);
        return Optional.of(listing.items()).filter(items -> listing.total() >= 0 && items.size() >= listing.total());
    }

    static HostException notWhole(Api api, Call call) {
        return HostException.unavailable(api.product() + "'s list for " + call
                + " could not be read whole: it kept changing, disagrees with its own count," + " or has over "
                + MAX_ITEMS + " entries.");
    }
}
