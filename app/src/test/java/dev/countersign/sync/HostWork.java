package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.jobs.Jobs;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import dev.countersign.testing.fake.FakeHost;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Drives and awaits one organization's work on its hosts. */
record HostWork(Tenant tenant) {
    private static final List<String> READINGS =
            List.of("host_namespaces", "host_repositories", "host_merge_requests", "host_commits", "host_upkeep");
    private static final List<String> ALL = Stream.concat(
                    READINGS.stream(), Stream.of("publications", "host_merge_queues"))
            .toList();

    /** Returns the payload. */
    JsonNode connect(Map<String, ?> input) {
        return tenant.owner()
                .mutate("hostConnectionCreate", input, "hostConnection { id webhookUrl ciAudience } webhookSecret");
    }

    /** The input needs no connection's id. Returns when the import has finished. */
    void importFrom(JsonNode connection, Map<String, ?> input) {
        Map<String, Object> whole = new HashMap<>(input);
        whole.put("hostConnectionId", connection.at("/hostConnection/id").asString());
        String job = tenant.owner()
                .mutate("hostImport", whole, "job { id }")
                .at("/job/id")
                .asString();
        soon().untilAsserted(() -> assertThat(tenant.owner()
                        .query("{ hostImportJob(id: \"" + job + "\") { state error } }")
                        .toString())
                .contains("FINISHED"));
    }

    /** Has everything polled now, as if its time had come, and waits until that and all that it asks for has been read. */
    void poll() {
        awaitReadings();
        pollWithoutWaiting();
        awaitReadings();
    }

    void pollWithoutWaiting() {
        ALL.forEach(table -> tenant.inDatabase(tx -> {
            List.of(SyncConfiguration.READER, SyncConfiguration.PUBLISHER, SyncConfiguration.FETCHER)
                    .forEach(worker -> TestServer.bean(Jobs.class).wake(tx, worker));
            return tx.sql().execute("update " + table + " set poll_at = 'epoch' where poll_at is not null");
        }));
    }

    void awaitReadings() {
        soon().untilAsserted(() -> assertThat(owed(READINGS, "")).isEmpty());
    }

    /** Until what we do has stopped causing deliveries, and those have been acted on. */
    void rest(FakeHost host) {
        int calls;
        do {
            calls = host.server().exchanges().size();
            host.webhooks().await();
            awaitRest();
        } while (calls != host.server().exchanges().size());
    }

    /** Nothing is left to read, decide or publish. */
    void awaitRest() {
        soon().untilAsserted(() -> assertThat(owed(ALL, """
                union all select 'a decision' from merge_requests m join projects p on p.id = m.project_id
                where state = 'OPENED' and (m.decided_version < m.version or decided_project_version < p.version)""")).isEmpty());
    }

    /** In one statement, so that work cannot slip from one list to another unseen. */
    private List<String> owed(List<String> tables, String more) {
        String query = tables.stream()
                .map(table ->
                        "select '%s ' || coalesce(last_error, '') from %s where done < wanted or poll_at = 'epoch'"
                                .formatted(table, table))
                .collect(joining(" union all ", "", " " + more));
        return tenant.inDatabase(tx -> tx.sql().fetch(query).getValues(0, String.class));
    }
}
