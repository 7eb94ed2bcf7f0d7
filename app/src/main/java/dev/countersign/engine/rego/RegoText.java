package dev.countersign.engine.rego;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.core.io.JsonStringEncoder;

/** Reads and writes values as OPA's Wasm does: JSON, with {@code {1, 2}} and {@code set()} for sets, and keys of any kind. */
public final class RegoText {
    /** A policy can nest values without end, and whatever walks them here does so by recursion. */
    private static final int DEEPEST = 200;

    private static final String EMPTY_SET = "set()";

    private final String text;
    private int at;

    private RegoText(String text) {
        this.text = text;
    }

    /** For what Wasm wrote, whose only white space is after a comma or a colon. */
    public static RegoValue parse(String text) throws RegoFailure {
        try {
            return new RegoText(text).value(0);
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            throw new RegoFailure("It made a value that cannot be read.", /* passing= */ false, e);
        }
    }

    public static String write(RegoValue value) {
        StringBuilder out = new StringBuilder();
        write(value, out);
        return out.toString();
    }

    private static void write(RegoValue value, StringBuilder out) {
        if (value instanceof RegoValue.Text string) {
            JsonStringEncoder.getInstance().quoteAsString(string.value(), out.append('"'));
            out.append('"');
        } else if (value instanceof RegoValue.Num number) {
            out.append(number.text());
        } else if (value instanceof RegoValue.Bool flag) {
            out.append(flag.value());
        } else if (value instanceof RegoValue.Array array) {
            writeAll(array.items(), out.append('[')).append(']');
        } else if (value instanceof RegoValue.Set set) {
            if (set.items().isEmpty()) {
                out.append(EMPTY_SET);
            } else {
                writeAll(set.items(), out.append('{')).append('}');
            }
        } else if (value instanceof RegoValue.Obj object) {
            String lead = "";
            out.append('{');
            for (Map.Entry<RegoValue, RegoValue> entry : object.entries().entrySet()) {
                write(entry.getKey(), out.append(lead));
                write(entry.getValue(), out.append(':'));
                lead = ",";
            }
            out.append('}');
        } else {
            out.append("null");
        }
    }

    private static StringBuilder writeAll(List<RegoValue> items, StringBuilder out) {
        for (int i = 0; i < items.size(); i++) {
            write(items.get(i), out.append(i == 0 ? "" : ","));
        }
        return out;
    }

    private RegoValue value(int depth) throws RegoFailure {
        take(" ");
        if (depth > DEEPEST) {
            throw new RegoFailure("It made a value that is nested deeper than the limit of " + DEEPEST + ".");
        }
        if (take("\"")) {
            return new RegoValue.Text(string());
        }
        if (take("[")) {
            return new RegoValue.Array(take("]") ? List.of() : rest(value(depth + 1), "]", depth));
        }
        if (take("{")) {
            return take("}") ? new RegoValue.Obj(Map.of()) : setOrObject(depth);
        }
        if (take(EMPTY_SET)) {
            return new RegoValue.Set(List.of());
        }
        int start = at;
        while (at < text.length() && ",:]}".indexOf(text.charAt(at)) < 0) {
            at++;
        }
        return switch (text.substring(start, at)) {
            case "null" -> new RegoValue.Null();
            case "true" -> new RegoValue.Bool(true);
            case "false" -> new RegoValue.Bool(false);
            default -> new RegoValue.Num(text.substring(start, at));
        };
    }

    private RegoValue setOrObject(int depth) throws RegoFailure {
        RegoValue key = value(depth + 1);
        if (!take(":")) {
            return new RegoValue.Set(rest(key, "}", depth));
        }
        Map<RegoValue, RegoValue> entries = new LinkedHashMap<>();
        entries.put(key, value(depth + 1));
        while (take(",")) {
            key = value(depth + 1);
            expect(":");
            entries.put(key, value(depth + 1));
        }
        expect("}");
        return new RegoValue.Obj(entries);
    }

    private List<RegoValue> rest(RegoValue first, String end, int depth) throws RegoFailure {
        List<RegoValue> items = new ArrayList<>(List.of(first));
        while (take(",")) {
            items.add(value(depth + 1));
        }
        expect(end);
        return items;
    }

    private String string() {
        StringBuilder string = new StringBuilder();
        for (char c = text.charAt(at++); c != '"'; c = text.charAt(at++)) {
            string.append(c == '\\' ? escaped() : c);
        }
        return string.toString();
    }

    private char escaped() {
        char c = text.charAt(at++);
        if (c == 'u') {
            at += 4;
            return (char) Integer.parseInt(text, at - 4, at, 16);
        }
        int named = "bfnrt".indexOf(c);
        return named < 0 ? c : "\b\f\n\r\t".charAt(named);
    }

    private void expect(String token) {
        if (!take(token)) {
            throw new IllegalArgumentException("Expected " + token + " at " + at);
        }
    }

    private boolean take(String token) {
        boolean found = text.startsWith(token, at);
        at += found ? token.length() : 0;
        return found;
    }
}
