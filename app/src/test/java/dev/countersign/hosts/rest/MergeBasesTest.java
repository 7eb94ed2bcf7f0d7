package dev.countersign.hosts.rest;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MergeBasesTest {
    @Test
    void aLinearRequestAsksNothing() {
        var graph = Map.of("one", List.of("base"), "two", List.of("one"));
        assertThat(MergeBases.isOnly("base", graph, parent -> {
                    throw new AssertionError(parent);
                }))
                .isTrue();
    }

    @Test
    void everyOtherParentHasToBeBehindTheBase() {
        var graph = Map.of("one", List.of("old"), "merge", List.of("one", "base", "side"));
        assertThat(MergeBases.isOnly("base", graph, Set.of("old", "side")::contains))
                .isTrue();
        assertThat(MergeBases.isOnly("base", graph, Set.of("old")::contains)).isFalse();
    }

    @Test
    void tooManyParentsAreNotAskedAbout() {
        var graph = Map.of(
                "merge", IntStream.range(0, 101).mapToObj(Integer::toString).toList());
        assertThat(MergeBases.isOnly("base", graph, parent -> {
                    throw new AssertionError(parent);
                }))
                .isFalse();
    }
}
