package dev.countersign.platform.limits;

import dev.countersign.platform.Limits;
import java.util.Map;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;

/** The default limits, with some changed. */
final class Settings {
    private Settings() {}

    static Limits limits(Map<String, ?> changes) {
        return new Binder(new MapConfigurationPropertySource(changes)).bindOrCreate("", Limits.class);
    }
}
