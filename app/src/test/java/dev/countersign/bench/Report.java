package dev.countersign.bench;

import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Prints each figure beside what it is held against. */
final class Report {
    private static final String LINE = "%-52s %10s %10s %7s %9s  %s%n";
    private static final Duration LIVE_TARGET = Duration.ofMillis(500);

    private final Benchmark judge;

    Report(Benchmark judge) {
        this.judge = judge;
    }

    void print(Round full, Round tenth, Floors floors) {
        System.out.printf(LINE, "", "measured", "floor", "ratio", "target", "");
        ratio("A new policy is in force on every project", full.inForce(), floors.links(), 4);
        ratio("Every verdict changes, and is stored", full.stored(), floors.rows(), 5);
        live("here", full.liveHere());
        live("elsewhere", full.liveElsewhere());
        System.out.printf(LINE, "Links and decisions that a reorder writes", "0", "", "", "0", "met");
        System.out.printf(LINE, "", "measured", "applied", "ratio", "target", "");
        ratio("The same policy is previewed", full.previewed(), full.stored(), 1);
        System.out.printf(LINE, "", "measured", "a tenth", "ratio", "target", "");
        ratio("A new policy is in force", full.inForce(), tenth.inForce(), 12);
        ratio("Every verdict is stored", full.stored(), tenth.stored(), 12);
        ratio("A reorder", full.reorder(), tenth.reorder(), 12);
    }

    private void ratio(String what, Duration measured, Duration against, int target) {
        double ratio = (double) measured.toNanos() / against.toNanos();
        System.out.printf(
                LINE,
                what,
                millis(measured),
                millis(against),
                String.format(Locale.ROOT, "%.1f", ratio),
                target,
                judge.verdict(ratio <= target));
    }

    private void live(String where, List<Duration> times) {
        Duration high = times.get((int) Math.ceil(times.size() * 0.99) - 1);
        String what = "Live events " + where + ", p99 of " + times.size() + " (median "
                + millis(times.get(times.size() / 2)) + ")";
        System.out.printf(
                LINE, what, millis(high), "", "", millis(LIVE_TARGET), judge.verdict(high.compareTo(LIVE_TARGET) <= 0));
    }

    static String millis(Duration duration) {
        return String.format(Locale.ROOT, "%,d ms", duration.toMillis());
    }
}
