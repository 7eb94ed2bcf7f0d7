package dev.countersign.policies;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.testing.Tenant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** For a longer run: {@code -Dmodel.seeds=20 -Dmodel.steps=100}. */
class PropagationModelTest {
    private static final int STEPS = Integer.getInteger("model.steps", 20);

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Integer.getInteger("model.seeds", 2));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void afterEveryEventLinksAndDecisionsEqualARecomputation(long seed) {
        Tenant tenant = new Tenant();
        Stored stored = new Stored(tenant);
        RandomEvents events = new RandomEvents(tenant, seed);
        ModelTree model = events.model;
        Set<Status> seen = new HashSet<>();

        for (int step = 0; step < STEPS; step++) {
            Map<String, Long> versions = stored.versions();
            Map<ModelTree.Node, Long> ungoverned = model.projects.stream()
                    .filter(project -> !model.isGoverned(project))
                    .collect(toMap(project -> project, project -> versions.get(project.path())));

            events.next();

            String where = "seed " + seed + ", step " + step + ", after\n" + events.lastEvents();
            assertThat(stored.links()).as(where).containsExactlyInAnyOrderElementsOf(model.links());
            Map<String, Long> raised = stored.versions();
            ungoverned.keySet().removeIf(model::isGoverned);
            ungoverned.forEach(
                    (project, version) -> assertThat(raised).as(where).containsEntry(project.path(), version));

            // In this order, because mergeCheck stores what it decides.
            Map<UUID, Decision> decisions = stored.settledDecisions();
            tenant.owner().query("""
                    { projects(first: 10) { nodes { mergeRequest(iid: "1") { mergeCheck(sha: "c1") { allowed } } } } }""");
            assertThat(decisions).as(where).isEqualTo(stored.settledDecisions());
            decisions.values().forEach(decision -> seen.add(decision.status()));
        }

        assertThat(seen).as("the verdicts that the run came across").hasSizeGreaterThan(1);
        assertThat(tenant.<List<UUID>>inDatabase(LinkRepairs::suspects)).isEmpty();
    }
}
