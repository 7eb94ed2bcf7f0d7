package dev.countersign.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.Frames;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import picocli.CommandLine.Command;
import tools.jackson.databind.JsonNode;

@Command(
        name = "ops/bench intake",
        description = "Measures how many webhooks a second are stored. Exits with 1 if the target is missed.")
public final class IntakeBench extends Benchmark {
    private static final int CLIENTS = 16;
    private static final int PROJECTS = 1000;
    private static final int BODY_BYTES = 7500;
    private static final Duration WARMING_UP = Duration.ofSeconds(80);
    private static final Duration TURN = Duration.ofSeconds(5);
    private static final int TURNS = 3;

    /** One client, which stores a delivery at a time and waits for the commit. */
    interface Sender extends AutoCloseable {
        void send(Event event) throws Exception;

        @Override
        void close() throws IOException, SQLException;
    }

    @SuppressWarnings("ArrayRecordComponent")
    record Event(UUID project, int number, byte[] body, byte[] packed, String signature) {}

    private final AtomicLong acknowledged = new AtomicLong();

    public static void main(String[] arguments) {
        new IntakeBench().run(arguments);
    }

    @Override
    void measure() throws Exception {
        try (BenchServer server = BenchServer.start(data, Map.of("countersign.run-workers", false));
                StubServer host = StubHost.start()) {
            Database database = server.database();
            var organization = BenchServer.organization(server.operator(), "intake");
            Estate.load(database, organization.getKey(), PROJECTS);
            JsonNode created = organization
                    .getValue()
                    .mutate(
                            "hostConnectionCreate",
                            StubHost.connection(host, "any"),
                            "hostConnection { id webhookUrl } webhookSecret");
            organization
                    .getValue()
                    .mutate(
                            "hostImport",
                            Map.of("hostConnectionId", created.findValue("id").asString(), "namespace", "hosted"),
                            "");
            database.execute("""
                    insert into host_repositories (organization_id, id, connection_id, host_namespace_id, external_id, namespace, name, done)
                    select p.organization_id, p.id, h.connection_id, h.id, n.number, 'hosted', n.path, 1 from projects p join namespaces n using (id), host_namespaces h""");
            List<Event> events = events(database, created.get("webhookSecret").asString());
            database.rest();
            Callable<Sender> webhooks = () ->
                    new WebhookSender(URI.create(created.findValue("webhookUrl").asString()));
            Callable<Sender> jdbc = () ->
                    new JdbcSender(database.another(), organization.getKey(), Subject.keyOf(created.findValue("id")));

            say("Warming up");
            double cold = rate(webhooks, events, TURN, CLIENTS);
            // One client leaves a core to the compiler, which gets hardly any time beside sixteen.
            rate(webhooks, events, WARMING_UP, 1);
            rate(webhooks, events, TURN, CLIENTS);
            rate(jdbc, events, TURN, CLIENTS);
            List<Double> ours = new ArrayList<>();
            List<Double> floors = new ArrayList<>();
            for (int turn = 0; turn < TURNS; turn++) {
                database.rest();
                ours.add(rate(webhooks, events, TURN, CLIENTS));
                database.rest();
                floors.add(rate(jdbc, events, TURN, CLIENTS));
            }
            Round.check(
                    database.count("webhook_deliveries where outcome = 'ROUTED'") == acknowledged.get(),
                    "every acknowledged delivery is stored");
            double ratio = median(ours) / median(floors);
            System.out.printf(
                    "%nSigned webhooks of %,d bytes from %d clients  %,6.0f a second%nThe same through plain JDBC                      %,6.0f a second%nRatio %.2f, against 0.33: %s%n",
                    BODY_BYTES, CLIENTS, median(ours), median(floors), ratio, verdict(ratio >= 1 / 3.0));
            System.out.printf("In the first seconds after a start               %,6.0f a second%n", cold);
        }
    }

    /** One for each merge request, in no order. The filler compresses about as well as a host's addresses and names do. */
    private static List<Event> events(Database database, String secret) throws Exception {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
        Dice dice = new Dice(PROJECTS);
        List<Event> events = new ArrayList<>();
        for (int repository = 1; repository <= PROJECTS; repository++) {
            UUID project = database.value(
                    UUID.class, "select id from host_repositories where external_id = ?", String.valueOf(repository));
            for (int number = 1; number <= Estate.MERGE_REQUESTS_PER_PROJECT; number++) {
                StringBuilder json = new StringBuilder("{\"action\":\"synchronized\",\"repository\":{\"id\":"
                        + repository + ",\"owner\":{\"id\":1}},\"pull_request\":{\"number\":" + number);
                for (int field = 0; json.length() < BODY_BYTES - 100; field++) {
                    json.append(",\"field_")
                            .append(field)
                            .append("\":\"")
                            .append(field % 20 == 0 ? dice.sha() : dice.words(3, "/"))
                            .append('"');
                }
                byte[] body = (json + " ".repeat(BODY_BYTES - 2 - json.length()) + "}}").getBytes(UTF_8);
                events.add(new Event(
                        project, number, body, Frames.pack(body), HexFormat.of().formatHex(mac.doFinal(body))));
            }
        }
        Collections.shuffle(events, new Random(1));
        return events;
    }

    private double rate(Callable<Sender> connect, List<Event> events, Duration time, int count) throws Exception {
        long before = acknowledged.get();
        AtomicInteger next = new AtomicInteger();
        long start = System.nanoTime();
        ExecutorService clients = Executors.newFixedThreadPool(count);
        Callable<Void> client = () -> {
            try (Sender sender = connect.call()) {
                while (System.nanoTime() - start < time.toNanos()) {
                    sender.send(events.get(next.getAndIncrement() % events.size()));
                    acknowledged.incrementAndGet();
                }
            }
            return null;
        };
        for (Future<Void> done : clients.invokeAll(Collections.nCopies(count, client))) {
            done.get();
        }
        clients.shutdown();
        return (acknowledged.get() - before) * 1000 / millisSince(start);
    }
}
