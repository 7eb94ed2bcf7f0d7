package dev.countersign.engine.rego.builtins;

import static java.util.Map.entry;

import dev.countersign.engine.Wording;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Map;
import java.util.stream.Collectors;

/** Java's time zones, as far as they can be trusted to agree with the files that OPA reads. */
final class TimeZones {
    /** Without those that only Java has, and two whose history differs between builds of the zone database. */
    private static final Map<String, ZoneId> KNOWN = ZoneId.getAvailableZoneIds().stream()
            .filter(name -> !name.startsWith("SystemV/") && !name.equals("WET") && !name.equals("EET"))
            .collect(Collectors.toUnmodifiableMap(name -> name, ZoneId::of));

    /** Builds of the zone database differ on earlier times. The day to spare lets instant 0 be had in any zone. */
    private static final Instant EARLIEST_AGREED = Instant.parse("1969-12-31T00:00:00Z");

    /** By zone and offset in minutes. Java's own abbreviations are not the zone database's. */
    private static final Map<String, Map<Integer, String>> ABBREVIATIONS = Map.ofEntries(
            entry("Z", Map.of(0, "UTC")),
            entry("Etc/UTC", Map.of(0, "UTC")),
            entry("GMT", Map.of(0, "GMT")),
            entry("America/New_York", Map.of(-300, "EST", -240, "EDT")),
            entry("America/Toronto", Map.of(-300, "EST", -240, "EDT")),
            entry("America/Chicago", Map.of(-360, "CST", -300, "CDT")),
            entry("America/Denver", Map.of(-420, "MST", -360, "MDT")),
            entry("America/Los_Angeles", Map.of(-480, "PST", -420, "PDT")),
            entry("Europe/London", Map.of(0, "GMT", 60, "BST")),
            entry("Europe/Amsterdam", Map.of(60, "CET", 120, "CEST")),
            entry("Europe/Berlin", Map.of(60, "CET", 120, "CEST")),
            entry("Europe/Paris", Map.of(60, "CET", 120, "CEST")),
            entry("Europe/Warsaw", Map.of(60, "CET", 120, "CEST")),
            entry("Asia/Kolkata", Map.of(330, "IST")),
            entry("Asia/Tokyo", Map.of(540, "JST")),
            entry("Australia/Sydney", Map.of(600, "AEST", 660, "AEDT")));

    private TimeZones() {}

    /** "Local" is UTC, so that no decision depends on where the server is. */
    static ZoneId named(String name) {
        if (name.isEmpty() || name.equals("UTC") || name.equals("Local")) {
            return ZoneOffset.UTC;
        }
        ZoneId zone = KNOWN.get(name);
        if (zone == null) {
            // OPA takes whatever its machine has a file for, so we cannot say that it would fail.
            throw new BuiltinLimitException(
                    "The time zone " + Wording.quote(name) + " is not known. Use a name such as \"America/New_York\".");
        }
        return zone;
    }

    static ZonedDateTime at(Instant instant, ZoneId zone) {
        if (instant.isBefore(EARLIEST_AGREED) && !zone.getRules().isFixedOffset()) {
            throw new BuiltinLimitException("A time before 1970 cannot be given in " + zone + ". Use UTC.");
        }
        return instant.atZone(zone);
    }

    /** For a time that the clocks skip or repeat, Go's choice, which depends on the side of Greenwich. */
    static Instant instant(LocalDateTime local, ZoneId zone) {
        ZoneOffset guess = zone.getRules().getOffset(local.toInstant(ZoneOffset.UTC));
        return local.toInstant(at(local.toInstant(guess), zone).getOffset());
    }

    static String abbreviation(ZonedDateTime time) {
        String abbreviation = ABBREVIATIONS
                .getOrDefault(time.getZone().getId(), Map.of())
                .get(time.getOffset().getTotalSeconds() / 60);
        if (abbreviation == null) {
            throw new BuiltinLimitException("The abbreviation of " + time.getZone()
                    + " is not known. Use a layout with \"-0700\" in place of \"MST\".");
        }
        return abbreviation;
    }
}
