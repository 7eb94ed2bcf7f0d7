package dev.countersign.platform.graphql;

import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** One page of a list. Spring for GraphQL passes on as it is any class whose name ends in Connection. */
public final class PageConnection<T> {
    public record Edge<T>(String cursor, T node) {}

    public record PageInfo(
            boolean hasNextPage,
            boolean hasPreviousPage,
            @Nullable String startCursor,
            @Nullable String endCursor) {}

    private final List<Edge<T>> edges;
    private final boolean hasNextPage;
    private final boolean hasPreviousPage;
    private final IntSupplier counter;

    PageConnection(List<Edge<T>> edges, boolean hasNextPage, boolean hasPreviousPage, IntSupplier counter) {
        this.edges = edges;
        this.hasNextPage = hasNextPage;
        this.hasPreviousPage = hasPreviousPage;
        this.counter = counter;
    }

    public <U> PageConnection<U> map(Function<T, U> mapper) {
        List<Edge<U>> mapped = edges.stream()
                .map(edge -> new Edge<>(edge.cursor(), mapper.apply(edge.node())))
                .toList();
        return new PageConnection<>(mapped, hasNextPage, hasPreviousPage, counter);
    }

    public List<Edge<T>> edges() {
        return edges;
    }

    public List<T> nodes() {
        return edges.stream().map(Edge::node).toList();
    }

    /** The length of the whole list, counted only when it is asked for. */
    public int count() {
        return counter.getAsInt();
    }

    public PageInfo pageInfo() {
        return edges.isEmpty()
                ? new PageInfo(false, hasPreviousPage, null, null)
                : new PageInfo(
                        hasNextPage,
                        hasPreviousPage,
                        edges.get(0).cursor(),
                        edges.get(edges.size() - 1).cursor());
    }
}
