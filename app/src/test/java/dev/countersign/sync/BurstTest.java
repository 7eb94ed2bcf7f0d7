package dev.countersign.sync;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BurstTest {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    @Test
    void onlyTheThirdOfCloseEventsWaitsAndOnlyUntilItIsQuiet() {
        assertThat(events(3, 900)).extracting(Burst::holdsBack).containsExactly(false, false, true);
        assertThat(events(3, 900).get(2).until()).isEqualTo(START.plusMillis(2_800));
        assertThat(events(5, 1_000)).noneMatch(Burst::holdsBack);
    }

    @Test
    void aStreamThatNeverStopsIsStillReadEveryTenSeconds() {
        assertThat(events(250, 100))
                .allMatch(burst -> !burst.until().isAfter(burst.since().plusSeconds(10)))
                .filteredOn(burst -> !burst.holdsBack())
                .hasSize(6);
    }

    private static List<Burst> events(int count, int millisBetween) {
        List<Burst> bursts = new ArrayList<>();
        Burst last = null;
        for (long i = 0; i < count; i++) {
            last = Burst.after(last, START.plusMillis(i * millisBetween));
            bursts.add(last);
        }
        return bursts;
    }
}
