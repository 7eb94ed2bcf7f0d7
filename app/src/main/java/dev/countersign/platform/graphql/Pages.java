package dev.countersign.platform.graphql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record;
import org.jooq.RecordMapper;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Cuts lists into pages. */
@Component
public final class Pages {
    private final Transactions transactions;
    private final int maxSize;

    Pages(Transactions transactions, Limits limits) {
        this.transactions = transactions;
        this.maxSize = limits.pageSize();
    }

    /** Pages a query by its id, oldest first. Rows added or removed between pages shift nothing. */
    public <R extends Record, T> PageConnection<T> query(
            Actor actor,
            PageRequest request,
            Field<UUID> id,
            Function<Tx, SelectConditionStep<R>> rows,
            RecordMapper<R, T> mapper) {
        return query(actor, request, id, /* newestFirst= */ false, rows, mapper);
    }

    public <R extends Record, T> PageConnection<T> query(
            Actor actor,
            PageRequest request,
            Field<UUID> id,
            boolean newestFirst,
            Function<Tx, SelectConditionStep<R>> rows,
            RecordMapper<R, T> mapper) {
        int size = size(request);
        String after = request.after();
        Condition later = after == null
                ? DSL.noCondition()
                : id.compare(
                        newestFirst ? org.jooq.Comparator.LESS : org.jooq.Comparator.GREATER,
                        Ids.uuid(decode(after)).orElseThrow(Pages::badCursor));
        return new PageConnection<>(
                new PageQuery<>(transactions, actor, id, new PageQuery.Seek(later, newestFirst, size), rows, mapper),
                after != null);
    }

    /**
     * Pages by a key that is more than an id.
     *
     * @param form that of a key
     * @param read is given the key after which to start, or an empty one, and how many to read; it returns each with its key
     */
    public <T> PageConnection<T> seek(
            PageRequest request,
            Pattern form,
            BiFunction<String, Integer, List<Map.Entry<String, T>>> read,
            IntSupplier counter) {
        int size = size(request);
        String after = request.after() == null ? "" : decode(request.after());
        if (request.after() != null && !form.matcher(after).matches()) {
            throw badCursor();
        }
        return new PageConnection<>(
                () -> PageConnection.Slice.of(
                        read.apply(after, size + 1).stream()
                                .map(row -> new PageConnection.Edge<>(encode(row.getKey()), row.getValue()))
                                .toList(),
                        size),
                !after.isEmpty(),
                counter);
    }

    /** Pages a list that is already in memory, by position. */
    public <T> PageConnection<T> list(PageRequest request, List<T> items) {
        int size = size(request);
        String after = request.after();
        int start = after == null ? 0 : Math.min(position(after) + 1, items.size());
        int end = Math.min(start + size, items.size());
        List<PageConnection.Edge<T>> edges = IntStream.range(start, end)
                .mapToObj(index -> new PageConnection.Edge<>(encode(index), items.get(index)))
                .toList();
        return new PageConnection<>(
                () -> new PageConnection.Slice<>(edges, end < items.size()), start > 0, items::size);
    }

    /** The start of one of the plain lists that stop at a page's length. */
    public <T> List<T> head(List<T> items) {
        return items.subList(0, Math.min(maxSize, items.size()));
    }

    public boolean overflows(List<?> items) {
        return items.size() > maxSize;
    }

    private int size(PageRequest request) {
        int size = requireNonNullElse(request.first(), maxSize);
        if (size < 0 || size > maxSize) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED,
                    "first must be between 0 and " + maxSize + ", the page size.");
        }
        return size;
    }

    private static int position(String cursor) {
        String position = decode(cursor);
        if (!position.matches("[0-9]{1,9}")) {
            throw badCursor();
        }
        return Integer.parseInt(position);
    }

    static String encode(Object key) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(key.toString().getBytes(UTF_8));
    }

    private static String decode(String cursor) {
        try {
            return new String(Base64.getUrlDecoder().decode(cursor), UTF_8);
        } catch (IllegalArgumentException e) {
            throw badCursor();
        }
    }

    private static RefusalException badCursor() {
        return RefusalException.invalid("after must be a cursor that this list returned.");
    }
}
