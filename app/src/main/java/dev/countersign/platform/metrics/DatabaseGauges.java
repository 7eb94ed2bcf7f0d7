package dev.countersign.platform.metrics;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;

/** Reads every {@link Gauged} of every organization. That can take a while, so no scrape waits for it. */
final class DatabaseGauges implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(DatabaseGauges.class);

    private final Transactions transactions;
    private final List<Gauged> sources;
    private final MeterRegistry registry;
    private volatile Map<List<?>, Gauged.Reading> latest = Map.of();

    DatabaseGauges(Transactions transactions, List<Gauged> sources, MeterRegistry registry) {
        this.transactions = transactions;
        this.sources = sources;
        this.registry = registry;
    }

    @Override
    public void run() {
        Map<List<?>, Gauged.Reading> all = new HashMap<>();
        try {
            for (UUID organization : transactions.organizations()) {
                transactions
                        .read(
                                Actor.system(organization),
                                tx -> sources.stream()
                                        .flatMap(source -> source.read(tx))
                                        .toList())
                        .forEach(reading ->
                                all.merge(List.of(reading.name(), reading.tags()), reading, Gauged.Reading::and));
            }
        } catch (RuntimeException e) {
            // An old figure would look like a sound one.
            all.clear();
            LOG.warn(
                    "The gauges could not be read: {}",
                    NestedExceptionUtils.getMostSpecificCause(e).toString());
        }
        latest = all;
        all.forEach((key, reading) -> {
            if (registry.find(reading.name()).tags(reading.tags()).gauge() == null) {
                Gauge.builder(
                                reading.name(),
                                () -> Optional.ofNullable(latest.get(key))
                                        .map(Gauged.Reading::value)
                                        .orElse(Double.NaN))
                        .tags(reading.tags())
                        .register(registry);
            }
        });
    }
}
