package dev.countersign.bench;

import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Opens merge requests at a steady rate and approves each, timing both events until their decision is committed. A slow
 * answer delays no later opening, and an opening is timed from when it was due, so a stall cannot hide.
 */
final class LiveEvents {
    private static final AtomicInteger NUMBERS = new AtomicInteger(Estate.MERGE_REQUESTS_PER_PROJECT);
    private static final String AUTHOR = "amara.abara0";

    private final Subject subject;
    private final Database database;
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final ExecutorService senders = Executors.newCachedThreadPool();
    private final List<Future<List<Duration>>> sent = new CopyOnWriteArrayList<>();

    LiveEvents(Subject subject, int perSecond) throws SQLException {
        this.subject = subject;
        this.database = subject.database().another();
        long period = TimeUnit.SECONDS.toNanos(2) / perSecond;
        long start = System.nanoTime();
        var unused = clock.scheduleAtFixedRate(
                () -> {
                    long due = start + period * sent.size();
                    sent.add(senders.submit(() -> openAndApprove(due)));
                },
                0,
                period,
                TimeUnit.NANOSECONDS);
    }

    /** Returns how long each event took, shortest first. */
    List<Duration> stop() throws Exception {
        clock.shutdown();
        clock.awaitTermination(1, TimeUnit.MINUTES);
        List<Duration> times = new ArrayList<>();
        for (Future<List<Duration>> each : sent) {
            times.addAll(each.get());
        }
        senders.shutdown();
        database.close();
        return times.stream().sorted().toList();
    }

    private List<Duration> openAndApprove(long due) throws Exception {
        int number = NUMBERS.incrementAndGet();
        Dice dice = new Dice(number);
        String iid = String.valueOf(number);
        String project = Estate.pathOf(dice.between(0, subject.projects() - 1));
        List<String> shas = Stream.generate(dice::sha).limit(6).toList();
        List<Map<String, ?>> commits = new ArrayList<>();
        for (int i = 1; i < shas.size(); i++) {
            commits.add(Map.of(
                    "sha", shas.get(i), "parents", List.of(shas.get(i - 1)), "author", AUTHOR, "committer", AUTHOR));
        }
        String head = shas.get(shas.size() - 1);
        Map<String, ?> input = Map.of(
                "projectPath",
                project,
                "iid",
                iid,
                "title",
                dice.words(5, " "),
                "author",
                AUTHOR,
                "sourceBranch",
                dice.words(2, "-"),
                "targetBranch",
                "main",
                "headSha",
                head,
                "baseSha",
                shas.get(0),
                "commits",
                commits,
                "files",
                Stream.generate(() ->
                                Map.of("path", dice.path(), "status", "MODIFIED", "additions", 12, "deletions", 3))
                        .limit(10)
                        .toList());
        UUID key = Subject.keyOf(subject.owner()
                .mutate("mergeRequestUpsert", input, "mergeRequest { id }")
                .at("/mergeRequest/id"));
        long opened = awaitDecision(key);
        subject.owner().mutate("mergeRequestApprove", Map.of("projectPath", project, "iid", iid, "sha", head), "");
        return List.of(Duration.ofNanos(opened - due), Duration.ofNanos(awaitDecision(key) - opened));
    }

    private long awaitDecision(UUID key) throws SQLException, InterruptedException {
        String decided = "select decided_version = version from merge_requests where organization_id = ? and id = ?";
        while (!database.value(Boolean.class, decided, subject.key(), key)) {
            Thread.sleep(10);
        }
        return System.nanoTime();
    }
}
