package dev.countersign.hosts.rest;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.hosts.HostException;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads lists that come in numbered pages with a {@code Link} header, as GitHub's and GitLab's do. */
public final class LinkedPages {
    public static final int PAGE_SIZE = 100;

    private static final int MAX_ITEMS = 100_000;
    private static final int READINGS = 4;
    private static final Pattern NEXT = Pattern.compile("<([^>]*)>[^,<]*\\brel=\"next\"");

    private LinkedPages() {}

    /**
     * A list that can change while it is read. Pages are offsets, so a deletion between two of them hides an item that is
     * still there. A list of several pages is therefore read until two readings agree; the repeats are conditional.
     *
     * @param field where the items are in an answer; null if it is the list itself
     * @param key tells items apart
     */
    public static List<Json> whole(Api api, Call call, @Nullable String field, Function<Json, ?> key) {
        List<?> before = null;
        for (int reading = 0; reading < READINGS; reading++) {
            List<Json> items = upTo(api, call, field, MAX_ITEMS).orElseThrow(() -> notWhole(api, call));
            List<?> keys = items.stream().map(key).toList();
            if (Set.copyOf(keys).size() == keys.size() && (items.size() < PAGE_SIZE || keys.equals(before))) {
                return items;
            }
            before = keys;
        }
        throw notWhole(api, call);
    }

    /** Every page, once, for a list that the caller can check against a count. Empty if it is longer than allowed. */
    public static Optional<List<Json>> upTo(Api api, Call call, @Nullable String field, int maxItems) {
        List<Json> items = new ArrayList<>();
        for (int page = 1; items.size() <= maxItems; page++) {
            OutboundResponse response =
                    api.succeed(call.with("per_page=" + PAGE_SIZE + "&page=" + page), Api.MAX_ANSWER_BYTES);
            Json answer = api.parse(call, response);
            List<Json> own = (field == null ? answer : answer.at(field)).list();
            items.addAll(own);
            // A full page may be a remembered one, whose links are from before the list grew.
            if (own.isEmpty() || (own.size() < PAGE_SIZE && nextQuery(response).isEmpty())) {
                return Optional.of(items).filter(all -> all.size() <= maxItems);
            }
        }
        return Optional.empty();
    }

    /** Only the query of the next page's link, so that our credential goes to no address that an answer names. */
    public static Optional<String> nextQuery(OutboundResponse response) {
        Matcher link = NEXT.matcher(requireNonNullElse(response.header("Link"), ""));
        return link.find() ? Optional.of(link.group(1).replaceFirst("^[^?]*\\??", "")) : Optional.empty();
    }

    private static HostException notWhole(Api api, Call call) {
        return HostException.unavailable(api.product() + "'s list for " + api.name(call)
                + " could not be read whole: it kept changing, or has over " + MAX_ITEMS + " entries.");
    }
}
