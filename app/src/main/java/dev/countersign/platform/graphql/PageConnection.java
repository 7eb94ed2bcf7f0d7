package dev.countersign.platform.graphql;

import graphql.schema.DataFetchingEnvironment;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.util.function.SingletonSupplier;

/** One page of a list, read when it is first needed. Spring for GraphQL passes on as it is any class whose name ends in Connection. */
public final class PageConnection<T> {
    public record Edge<T>(String cursor, T node) {}

    public record PageInfo(
            boolean hasNextPage,
            boolean hasPreviousPage,
            @Nullable String startCursor,
            @Nullable String endCursor) {}

    record Slice<T>(List<Edge<T>> edges, boolean hasNextPage) {
        /** From up to one more than the page holds. */
        static <T> Slice<T> of(List<Edge<T>> edges, int size) {
            return new Slice<>(edges.subList(0, Math.min(size, edges.size())), edges.size() > size);
        }
    }

    private final @Nullable PageQuery<?, T> query;
    private final boolean hasPreviousPage;
    private volatile Supplier<Slice<T>> slice;
    private volatile IntSupplier counter;

    PageConnection(Supplier<Slice<T>> slice, boolean hasPreviousPage, IntSupplier counter) {
        this.query = null;
        this.slice = SingletonSupplier.of(slice);
        this.hasPreviousPage = hasPreviousPage;
        this.counter = counter;
    }

    PageConnection(PageQuery<?, T> query, boolean hasPreviousPage) {
        this.query = query;
        this.slice = SingletonSupplier.of(query::slice);
        this.hasPreviousPage = hasPreviousPage;
        this.counter = query::count;
    }

    /** Reads the page now, which takes a transaction of its own if it is a query. */
    public <U> PageConnection<U> map(Function<T, U> mapper) {
        var mapped = new Slice<>(
                edges().stream()
                        .map(edge -> new Edge<>(edge.cursor(), mapper.apply(edge.node())))
                        .toList(),
                slice.get().hasNextPage());
        return new PageConnection<>(() -> mapped, hasPreviousPage, counter);
    }

    public List<Edge<T>> edges() {
        return slice.get().edges();
    }

    public List<T> nodes() {
        return edges().stream().map(Edge::node).toList();
    }

    /** The length of the whole list, counted only when it is asked for. */
    public int count() {
        return counter.getAsInt();
    }

    public PageInfo pageInfo() {
        List<Edge<T>> edges = edges();
        return edges.isEmpty()
                ? new PageInfo(false, hasPreviousPage, null, null)
                : new PageInfo(
                        slice.get().hasNextPage(),
                        hasPreviousPage,
                        edges.get(0).cursor(),
                        edges.get(edges.size() - 1).cursor());
    }

    /** Has what this field of it needs read together with the other parents'. Null if it is no query. */
    @SuppressWarnings("unchecked") // The slice is its own query's.
    @Nullable
    CompletableFuture<Void> readFor(DataFetchingEnvironment field) {
        if (query == null) {
            return null;
        }
        if (field.getField().getName().equals("count")) {
            return Batches.<PageQuery<?, ?>, Integer>load(field, query, PageQuery::counts)
                    .thenAccept(count -> counter = () -> count);
        }
        return Batches.<PageQuery<?, ?>, Slice<?>>load(field, query, PageQuery::slices)
                .thenAccept(read -> slice = () -> (Slice<T>) read);
    }
}
