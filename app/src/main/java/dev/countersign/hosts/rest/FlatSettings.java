package dev.countersign.hosts.rest;

import dev.countersign.hosts.HostException;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** What the adapters share in giving and taking {@link GitHost#gateSettings}. */
public final class FlatSettings {
    /** The value of a key that says all by being there, such as a list's element. */
    public static final String PRESENT = "yes";

    private FlatSettings() {}

    /** The entries whose keys start so, by the rest of the key. */
    public static SortedMap<String, String> below(Map<String, String> settings, String start) {
        SortedMap<String, String> found = new TreeMap<>();
        settings.forEach((key, value) -> {
            if (key.startsWith(start)) {
                found.put(key.substring(start.length()), value);
            }
        });
        return found;
    }

    /** What follows the kind in a part's name. */
    public static String subject(String part, String kind) {
        if (!part.startsWith(kind)) {
            throw HostException.refused("This host has no settings called '" + part + "'.");
        }
        return part.substring(kind.length());
    }
}
