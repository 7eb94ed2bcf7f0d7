package dev.countersign.policies;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.testing.Api;
import dev.countersign.testing.Tenant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** For a longer run: {@code -Dmodel.seeds=20 -Dmodel.steps=30}. */
class PreviewModelTest {
    private static final int STEPS = Integer.getInteger("model.steps", 7);
    private static final String RESULTS = """
            policyPreview { id finished error scopeChanges { nodes { projectPath enters leaves } }
              verdictChanges { nodes { projectPath before after reasons { policyName blocks summary } } } }""";

    private static final Set<String> SEEN = new HashSet<>();

    /** What is really in force, by each project's path. Its policies are names by their ids. */
    private record State(Map<String, Decision> decisions, Map<String, Map<UUID, String>> policies) {}

    private final Tenant tenant = new Tenant();

    static LongStream seeds() {
        return LongStream.rangeClosed(1, Integer.getInteger("model.seeds", 2));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void aPreviewSaysWhatSavingTheDraftThenDoes(long seed) {
        RandomEvents events = new RandomEvents(tenant, seed);
        RandomDrafts drafts = new RandomDrafts(tenant, events, seed);

        for (int step = 0; step < STEPS; step++) {
            events.next();
            holdSomeLink(events);
            events.next();
            RandomDrafts.Made draft = drafts.next();
            String where =
                    "seed " + seed + ", step " + step + ", at " + draft.at().path() + ": " + draft.files();
            // Asked at once, so that it also meets stored decisions that are out of date.
            JsonNode preview = tenant.owner()
                    .mutate(
                            "policyPreviewCreate",
                            Map.of("fullPath", draft.at().path(), "files", draft.input()),
                            RESULTS)
                    .get("policyPreview");
            if (!preview.get("finished").asBoolean()) {
                preview = finished(preview.get("id").asString());
            }
            Set<String> reach = reachOf(draft.at());
            State before = state();

            drafts.save(draft);

            State after = state();
            assertThat(preview.at("/verdictChanges/nodes").valueStream().map(PreviewModelTest::verdict))
                    .as(where)
                    .containsExactlyInAnyOrderElementsOf(reach.stream()
                            .flatMap(path -> verdict(path, before, after))
                            .toList());
            assertThat(preview.at("/scopeChanges/nodes").valueStream().map(PreviewModelTest::scope))
                    .as(where)
                    .containsExactlyInAnyOrderElementsOf(reach.stream()
                            .flatMap(path -> scope(path, before, after))
                            .toList());
            for (JsonNode change : preview.at("/verdictChanges/nodes")) {
                for (JsonNode reason : change.get("reasons")) {
                    Decision saying = (reason.get("blocks").asBoolean() ? after : before)
                            .decisions()
                            .get(change.get("projectPath").asString());
                    assertThat(saying.policies())
                            .as(where)
                            .anyMatch(policy -> !policy.status().passes()
                                    && (policy.status() == Status.ERROR
                                            || policy.summary()
                                                    .equals(reason.get("summary")
                                                            .asString())));
                }
            }
            preview.findValuesAsString("after").forEach(SEEN::add);
        }
    }

    @AfterAll
    static void theDraftsHaveChangedVerdictsInSeveralWays() {
        assertThat(SEEN).hasSizeGreaterThan(1);
    }

    private JsonNode finished(String id) {
        String query = "{ " + RESULTS.replace("policyPreview", "policyPreview(id: \"" + id + "\")") + " }";
        return Tenant.soon()
                .until(
                        () -> tenant.owner().query(query).get("policyPreview"),
                        found -> found.get("finished").asBoolean());
    }

    /** As a transfer or a rename on a host would. */
    private void holdSomeLink(RandomEvents events) {
        Project project =
                new Stored(tenant).project(events.any(events.model.projects).path());
        String hold = events.any(
                List.of("update policy_project_links set held_name = 'top/former' where project_id = ?", """
                insert into policy_project_links (project_id, policy_id, namespace_id, held)
                select ?, id, namespace_id, true from policies join policy_configurations using (policy_project_id)
                where enabled and position = 0 on conflict do nothing"""));
        tenant.inDatabase(tx -> {
            Projects.redecide(tx, project.key());
            return tx.sql().execute(hold, project.key());
        });
    }

    /** The projects below it, and those that have left it and are held. */
    private Set<String> reachOf(ModelTree.Node link) {
        Stream<String> held = new Stored(tenant)
                .links().stream()
                        .filter(each -> each.endsWith(" from " + link.path() + ", held"))
                        .map(each -> each.replaceAll(".* on (\\S+) from .*", "$1"));
        Stream<String> below = new Stored(tenant)
                .versions().keySet().stream().filter(path -> (path + "/").startsWith(link.path() + "/"));
        return Stream.concat(below, held).collect(toSet());
    }

    private State state() {
        Map<UUID, Decision> decisions = new Stored(tenant).settledDecisions();
        State state = new State(new HashMap<>(), new HashMap<>());
        return tenant.inDatabase(tx -> {
            tx.sql()
                    .fetch("select full_path, m.id from merge_requests m join namespaces n on n.id = project_id")
                    .forEach(row ->
                            state.decisions().put(row.get(0, String.class), decisions.get(row.get(1, UUID.class))));
            tx.sql()
                    .fetch(
                            "select full_path, policy_id, p.name from policy_project_links join policies p on p.id = policy_id join namespaces n on n.id = project_id")
                    .forEach(row -> state.policies()
                            .computeIfAbsent(row.get(0, String.class), any -> new HashMap<>())
                            .put(row.get(1, UUID.class), row.get(2, String.class)));
            return state;
        });
    }

    private static String verdict(JsonNode change) {
        return change.get("projectPath").asString() + " " + change.get("before").asString() + " "
                + change.get("after").asString();
    }

    private static Stream<String> verdict(String path, State before, State after) {
        Status old = before.decisions().get(path).status();
        Status now = after.decisions().get(path).status();
        return old == now ? Stream.empty() : Stream.of(path + " " + old + " " + now);
    }

    private static String scope(JsonNode change) {
        return change.get("projectPath").asString() + " " + Api.texts(change.get("enters")) + " "
                + Api.texts(change.get("leaves"));
    }

    private static Stream<String> scope(String path, State before, State after) {
        Map<UUID, String> old = before.policies().getOrDefault(path, Map.of());
        Map<UUID, String> now = after.policies().getOrDefault(path, Map.of());
        return old.keySet().equals(now.keySet())
                ? Stream.empty()
                : Stream.of(path + " " + onlyIn(now, old) + " " + onlyIn(old, now));
    }

    private static List<String> onlyIn(Map<UUID, String> these, Map<UUID, String> others) {
        return these.keySet().stream()
                .filter(key -> !others.containsKey(key))
                .map(these::get)
                .sorted()
                .toList();
    }
}
