package dev.countersign.platform.graphql;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Tenant;
import graphql.introspection.IntrospectionQuery;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** With the default limits. */
class OperationLimitsTest {
    private static final String NESTED = """
            query($size: Int) { groups(first: $size) { nodes { projects(first: $size) { edges { node {
              mergeRequests(first: $size) { count nodes { iid } } } } } } } }""";

    private final Api owner = new Tenant().owner();

    private Api.Response send(String document) {
        return owner.graphql(Map.of("query", document));
    }

    private static String aliased(int times, String field) {
        return IntStream.range(0, times)
                .mapToObj(i -> "a" + i + ": " + field.replace("#", String.valueOf(i)))
                .collect(joining(" "));
    }

    private static void assertTooCostly(Api.Response response) {
        assertThat(response.error()).contains("cost limit of 250000");
        assertThat(response.json().hasNonNull("data")).isFalse();
    }

    @Test
    void nestedPagesMultiplyAndAPageWithoutALengthIsFull() {
        assertThat(send(NESTED).error()).startsWith("The request costs 1131111, more than the cost limit of 250000.");
        assertTooCostly(owner.graphql(Map.of("query", NESTED, "variables", Map.of("size", 100))));
        assertThat(Api.data(owner.graphql(Map.of("query", NESTED, "variables", Map.of("size", 50)))))
                .isNotEmpty();
    }

    @Test
    void aliasesAndFragmentsAreCountedWhereverTheyAreUsed() {
        String fragment = " fragment F on Group { ... on Namespace { members { nodes { role } } } }";

        assertThat(owner.query("{ groups { nodes { ...F } } }" + fragment)).isNotEmpty();
        assertTooCostly(send("{ " + aliased(30, "groups { nodes { ...F } }") + " }" + fragment));
        assertTooCostly(send("{ groups { " + aliased(30, "nodes { ...F }") + " } }" + fragment));
    }

    @Test
    void aNegativeLengthEarnsNothingBack() {
        assertTooCostly(send("""
                { a: groups { nodes { ...F } } b: groups(first: -100) { nodes { ...F } } }
                fragment F on Group { projects { nodes { members { nodes { role } } } } }"""));
    }

    @Test
    void aCostTooLargeForALongDoesNotWrapRound() {
        assertTooCostly(
                send("{ groups { nodes { " + "subgroups { nodes { ".repeat(8) + aliased(12, "id") + " }".repeat(19)));
    }

    @Test
    void aFreshEvaluationCostsMoreThanAField() {
        String query = "{ projects(first: 10) { nodes { mergeRequests { nodes { %s } } } } }";

        assertThat(owner.query(query.formatted("decision { status }"))).isNotEmpty();
        assertTooCostly(send(query.formatted("mergeCheck(sha: \"c1\") { allowed }")));
    }

    @Test
    void noneOfTooManyMutationsRuns() {
        assertTooCostly(send("mutation { " + aliased(250, "groupCreate(input: {path: \"g#\"}) { errors }") + " }"));

        assertThat(owner.query("{ groups { count } }").at("/groups/count").asInt())
                .isZero();
    }

    @Test
    void theStandardIntrospectionQueryIsWithinTheLimits() {
        assertThat(owner.query(IntrospectionQuery.INTROSPECTION_QUERY).at("/__schema/types"))
                .isNotEmpty();
    }

    @Test
    void depthIsCountedThroughFragmentsAndItsLimitIsNamed() {
        Function<Integer, String> ofDepth = depth -> "{ group(fullPath: \"acme\") { ...F } } fragment F on Group "
                + "{ parent ".repeat(depth - 2) + "{ id }" + " }".repeat(depth - 2);

        assertThat(owner.query(ofDepth.apply(20))).isNotEmpty();
        assertThat(send(ofDepth.apply(21)).error()).contains("depth 21", "maximum allowed depth 20");
    }
}
