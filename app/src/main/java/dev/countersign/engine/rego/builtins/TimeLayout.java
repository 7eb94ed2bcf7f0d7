package dev.countersign.engine.rego.builtins;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A layout of Go, which shows how Mon Jan 2 15:04:05 MST 2006 would be written: fields, and the text after them. */
record TimeLayout(List<Field> fields, String ending) {
    static final List<String> MONTHS = List.of(
            "January",
            "February",
            "March",
            "April",
            "May",
            "June",
            "July",
            "August",
            "September",
            "October",
            "November",
            "December");
    static final List<String> WEEKDAYS =
            List.of("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday");

    private static final int LONGEST = 1_000;
    private static final Pattern FIELD = Pattern.compile("January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|PM|pm"
            + "|0[1-6]|002|15|2006|[1-5]|__2|_2(?!006)|[-Z]07(?:0000|:00:00|00|:00)?|[.,](?:0++|9++)(?![0-9])");
    private static final Map<String, String> NAMED = Map.of(
            "ANSIC", "Mon Jan _2 15:04:05 2006",
            "UnixDate", "Mon Jan _2 15:04:05 MST 2006",
            "RubyDate", "Mon Jan 02 15:04:05 -0700 2006",
            "RFC822", "02 Jan 06 15:04 MST",
            "RFC822Z", "02 Jan 06 15:04 -0700",
            "RFC850", "Monday, 02-Jan-06 15:04:05 MST",
            "RFC1123", "Mon, 02 Jan 2006 15:04:05 MST",
            "RFC1123Z", "Mon, 02 Jan 2006 15:04:05 -0700",
            "RFC3339", "2006-01-02T15:04:05Z07:00",
            "RFC3339Nano", "2006-01-02T15:04:05.999999999Z07:00");

    static final TimeLayout RFC_3339 = of("RFC3339");

    /** A code, such as "Jan" or "-07:00", and the plain text before it. */
    record Field(String lead, String code) {
        boolean isFraction() {
            return code.startsWith(".") || code.startsWith(",");
        }
    }

    static TimeLayout of(String layoutOrName) {
        String layout = NAMED.getOrDefault(layoutOrName, layoutOrName);
        if (layout.length() > LONGEST) {
            throw new BuiltinLimitException("The layout is longer than the limit of " + LONGEST + " characters.");
        }
        List<Field> fields = new ArrayList<>();
        int at = 0;
        for (Matcher field = FIELD.matcher(layout); field.find(); at = field.end()) {
            fields.add(new Field(layout.substring(at, field.start()), field.group()));
        }
        return new TimeLayout(List.copyOf(fields), layout.substring(at));
    }
}
