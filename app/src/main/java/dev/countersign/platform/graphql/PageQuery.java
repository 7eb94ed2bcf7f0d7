package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.countersign.platform.Actor;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.RecordMapper;
import org.jooq.Select;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;

/** One page of a query by id. The same list of many parents is read together, so its statements do not grow with them. */
final class PageQuery<R extends org.jooq.Record, T> {
    /** Keeps a statement's plan, and its parameters, small. */
    private static final int MOST_AT_ONCE = 100;

    private final Transactions transactions;
    private final Actor actor;
    private final Field<UUID> id;
    private final Seek seek;
    private final Function<Tx, SelectConditionStep<R>> rows;
    private final RecordMapper<R, T> mapper;

    /** Where the page starts, which way it runs and how long it is. */
    record Seek(Condition later, boolean newestFirst, int size) {}

    PageQuery(
            Transactions transactions,
            Actor actor,
            Field<UUID> id,
            Seek seek,
            Function<Tx, SelectConditionStep<R>> rows,
            RecordMapper<R, T> mapper) {
        this.transactions = transactions;
        this.actor = actor;
        this.id = id;
        this.seek = seek;
        this.rows = rows;
        this.mapper = mapper;
    }

    PageConnection.Slice<T> slice() {
        return transactions.read(actor, tx -> slice(limited(tx).fetch()));
    }

    int count() {
        return transactions.read(actor, tx -> tx.sql().fetchCount(rows.apply(tx)));
    }

    static Map<PageQuery<?, ?>, PageConnection.Slice<?>> slices(List<PageQuery<?, ?>> queries) {
        Map<PageQuery<?, ?>, PageConnection.Slice<?>> slices = new HashMap<>();
        alike(queries).forEach(some -> slices.putAll(some.get(0).slicesOf(some)));
        return slices;
    }

    static Map<PageQuery<?, ?>, Integer> counts(List<PageQuery<?, ?>> queries) {
        Map<PageQuery<?, ?>, Integer> counts = new HashMap<>();
        for (List<PageQuery<?, ?>> some : alike(queries)) {
            PageQuery<?, ?> first = some.get(0);
            org.jooq.Record row = first.transactions.read(
                    first.actor,
                    tx -> tx.sql()
                            .select(some.stream()
                                    .map(each -> DSL.field(DSL.selectCount()
                                            .from(each.rows.apply(tx).$select(List.of(DSL.one())))))
                                    .toList())
                            .fetchSingle());
            IntStream.range(0, some.size()).forEach(i -> counts.put(some.get(i), row.get(i, Integer.class)));
        }
        return counts;
    }

    /** Queries from one place in the code have the same columns. */
    private static List<List<PageQuery<?, ?>>> alike(List<PageQuery<?, ?>> queries) {
        List<List<PageQuery<?, ?>>> groups = new ArrayList<>();
        for (List<PageQuery<?, ?>> all : queries.stream()
                .collect(groupingBy(query -> query.rows.getClass()))
                .values()) {
            for (int start = 0; start < all.size(); start += MOST_AT_ONCE) {
                groups.add(all.subList(start, Math.min(all.size(), start + MOST_AT_ONCE)));
            }
        }
        return groups;
    }

    /** A typed row has no room to say whose page it is on, so one statement finds that out and another reads the rows. */
    @SuppressWarnings("unchecked") // All are alike.
    private Map<PageQuery<?, ?>, PageConnection.Slice<?>> slicesOf(List<PageQuery<?, ?>> alike) {
        if (alike.size() == 1) {
            return Map.of(this, slice());
        }
        List<PageQuery<R, T>> all =
                alike.stream().map(each -> (PageQuery<R, T>) each).toList();
        return transactions.read(actor, tx -> {
            Map<Integer, List<UUID>> ids = IntStream.range(0, all.size())
                    .mapToObj(i -> (Select<org.jooq.Record>)
                            all.get(i).limited(tx).$select(List.of(DSL.inline(i).as("page"), id)))
                    .reduce(Select::unionAll)
                    .orElseThrow()
                    .fetchGroups(row -> row.get(0, Integer.class), row -> row.get(1, UUID.class));
            Map<UUID, R> found = new HashMap<>();
            Map<UUID, Long> pagesWith =
                    ids.values().stream().flatMap(List::stream).collect(groupingBy(key -> key, counting()));
            ids.entrySet().stream()
                    .<Select<R>>map(
                            page -> all.get(page.getKey()).rows.apply(tx).and(SqlArrays.among(id, page.getValue())))
                    .reduce(Select::unionAll)
                    .ifPresent(union -> union.forEach(row -> found.put(row.get(id), row)));
            Map<PageQuery<?, ?>, PageConnection.Slice<?>> slices = new HashMap<>();
            for (int i = 0; i < all.size(); i++) {
                // An id on two pages need not stand for the same row.
                if (ids.getOrDefault(i, List.of()).stream().anyMatch(key -> pagesWith.getOrDefault(key, 0L) > 1)) {
                    slices.put(
                            all.get(i), all.get(i).slice(all.get(i).limited(tx).fetch()));
                    continue;
                }
                // As PostgreSQL orders them, which UUID's own comparison does not.
                Comparator<UUID> order = Comparator.comparing(UUID::toString);
                slices.put(
                        all.get(i),
                        all.get(i)
                                .slice(ids.getOrDefault(i, List.of()).stream()
                                        .sorted(all.get(i).seek.newestFirst() ? order.reversed() : order)
                                        .map(found::get)
                                        .toList()));
            }
            return slices;
        });
    }

    private Select<R> limited(Tx tx) {
        return rows.apply(tx)
                .and(seek.later())
                .orderBy(seek.newestFirst() ? id.desc() : id.asc())
                .limit(seek.size() + 1);
    }

    private PageConnection.Slice<T> slice(List<R> found) {
        return PageConnection.Slice.of(
                found.stream()
                        .map(row ->
                                new PageConnection.Edge<>(Pages.encode(row.get(id)), requireNonNull(mapper.map(row))))
                        .toList(),
                seek.size());
    }
}
