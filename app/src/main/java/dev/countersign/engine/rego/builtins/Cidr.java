package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** net.cidr_is_valid, by Go's rules. Java's own parser takes other forms, and looks names up. */
final class Cidr {
    private static final String OCTET = "(?:25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
    private static final String V4 = OCTET + "(?:\\." + OCTET + "){3}";
    private static final Pattern V4_ADDRESS = Pattern.compile(V4);
    private static final Pattern V4_ENDING = Pattern.compile(":" + V4 + "\\z");
    private static final Pattern GROUP = Pattern.compile("[0-9A-Fa-f]{1,4}");
    private static final Pattern FORM = Pattern.compile("([^/]{2,45})/0*([0-9]{1,3})");

    private Cidr() {}

    static RegoValue isValid(List<RegoValue> arguments) {
        Matcher form = FORM.matcher(arguments.get(0) instanceof RegoValue.Text text ? text.value() : "");
        if (!form.matches()) {
            return Values.of(false);
        }
        int bits = Integer.parseInt(form.group(2));
        return Values.of(V4_ADDRESS.matcher(form.group(1)).matches() ? bits <= 32 : bits <= 128 && isV6(form.group(1)));
    }

    private static boolean isV6(String address) {
        String[] halves = V4_ENDING.matcher(address).replaceFirst(":0:0").split("::", -1);
        List<String> groups = Arrays.stream(halves)
                .filter(half -> !half.isEmpty())
                .flatMap(half -> Arrays.stream(half.split(":", -1)))
                .toList();
        return groups.stream().allMatch(GROUP.asMatchPredicate())
                && (halves.length == 1 ? groups.size() == 8 : halves.length == 2 && groups.size() < 8);
    }
}
