package dev.countersign.cli;

import static java.util.Objects.requireNonNull;

import dev.countersign.platform.StartupException;
import dev.countersign.platform.WebAddresses;
import dev.countersign.platform.http.OutboundProperties;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** What {@code COUNTERSIGN_PRODUCTION=true} insists on. Every fault is named at once. */
final class ProductionSettings {
    private static final int SHORTEST_SECRET = 32;
    private static final int FEWEST_DIFFERENT_CHARACTERS = 8;

    private ProductionSettings() {}

    static void check(Environment settings) {
        List<String> faults =
                settings.getProperty("countersign.production", Boolean.class, false) ? faults(settings) : List.of();
        if (!faults.isEmpty()) {
            throw new StartupException("COUNTERSIGN_PRODUCTION is set, and these settings do not suit it:\n  "
                    + String.join("\n  ", faults));
        }
    }

    private static List<String> faults(Environment settings) {
        List<String> faults = new ArrayList<>();
        if (settings.getProperty("spring.datasource.url", "").isBlank()) {
            faults.add("SPRING_DATASOURCE_URL is not set. The embedded database serves one process only.");
        }
        Map.of(
                        "countersign.secret-key",
                        "COUNTERSIGN_SECRET_KEY",
                        "countersign.operator-token",
                        "COUNTERSIGN_OPERATOR_TOKEN")
                .forEach((key, name) -> {
                    String secret = settings.getProperty(key, "").strip();
                    if (secret.length() < SHORTEST_SECRET
                            || secret.chars().distinct().count() < FEWEST_DIFFERENT_CHARACTERS) {
                        faults.add(name + (secret.isEmpty() ? " is not set." : " is too easy to guess.")
                                + " Make one with: openssl rand -hex 32");
                    }
                });
        Optional<URI> address = WebAddresses.parse(settings.getProperty("countersign.public-url", ""));
        if (address.filter(url -> url.getScheme().equals("https")
                        || List.of("localhost", "127.0.0.1").contains(url.getHost()))
                .isEmpty()) {
            faults.add(
                    "COUNTERSIGN_PUBLIC_URL must be the https address at which people and Git hosts reach the server.");
        }
        List<String> allowed = Binder.get(settings)
                .bind("countersign.outbound.allow", Bindable.listOf(String.class))
                .orElse(List.of());
        if (new OutboundProperties(requireNonNull(allowed)).reachesThisMachine()) {
            faults.add(
                    "COUNTERSIGN_OUTBOUND_ALLOW would let organizations reach this machine or its cloud's metadata. Name only the Git hosts' and providers' own addresses.");
        }
        if (settings.getProperty("countersign.demo", Boolean.class, false)) {
            faults.add("--demo would print working tokens to the log.");
        }
        return faults.stream().sorted().toList();
    }
}
