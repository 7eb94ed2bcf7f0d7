package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoValue;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** OPA's order of values, which also says which are equal: 1 and 1.0 are, and so are sets in any order. */
final class ValueOrder {
    private static final List<Class<?>> KINDS = List.of(
            RegoValue.Null.class,
            RegoValue.Bool.class,
            RegoValue.Num.class,
            RegoValue.Text.class,
            RegoValue.Array.class,
            RegoValue.Obj.class,
            RegoValue.Set.class);

    private ValueOrder() {}

    static int compare(RegoValue left, RegoValue right) {
        Limits.checkTime();
        if (left instanceof RegoValue.Text a && right instanceof RegoValue.Text b) {
            return compareCodePoints(a.value(), b.value());
        }
        if (left instanceof RegoValue.Num a && right instanceof RegoValue.Num b) {
            return compareNumbers(a, b);
        }
        if (left instanceof RegoValue.Bool a && right instanceof RegoValue.Bool b) {
            return Boolean.compare(a.value(), b.value());
        }
        int kinds = KINDS.indexOf(left.getClass()) - KINDS.indexOf(right.getClass());
        return kinds != 0 ? kinds : compareAll(parts(left), parts(right));
    }

    static NavigableSet<RegoValue> sorted(RegoValue.Set set) {
        NavigableSet<RegoValue> sorted = new TreeSet<>(ValueOrder::compare);
        sorted.addAll(set.items());
        return sorted;
    }

    static Map<RegoValue, RegoValue> sorted(RegoValue.Obj object) {
        Map<RegoValue, RegoValue> sorted = new TreeMap<>(ValueOrder::compare);
        sorted.putAll(object.entries());
        return sorted;
    }

    private static List<RegoValue> parts(RegoValue value) {
        List<RegoValue> parts = new ArrayList<>();
        if (value instanceof RegoValue.Array array) {
            return array.items();
        } else if (value instanceof RegoValue.Set set) {
            parts.addAll(sorted(set));
        } else if (value instanceof RegoValue.Obj object) {
            sorted(object).forEach((key, item) -> Collections.addAll(parts, key, item));
        }
        return parts;
    }

    private static int compareAll(List<RegoValue> left, List<RegoValue> right) {
        for (int i = 0; i < Math.min(left.size(), right.size()); i++) {
            int order = compare(left.get(i), right.get(i));
            if (order != 0) {
                return order;
            }
        }
        return left.size() - right.size();
    }

    /** Go compares UTF-8, in which an emoji comes after U+FFFF. In Java's UTF-16 it comes before. */
    private static int compareCodePoints(String left, String right) {
        for (int i = 0; i < Math.min(left.length(), right.length()); i++) {
            if (left.charAt(i) != right.charAt(i)) {
                return left.codePointAt(i) - right.codePointAt(i);
            }
        }
        return left.length() - right.length();
    }

    private static int compareNumbers(RegoValue.Num left, RegoValue.Num right) {
        if (left.equals(right)) {
            return 0;
        }
        BigDecimal a = Values.decimal(left);
        BigDecimal b = Values.decimal(right);
        int order = a.compareTo(b);
        // OPA rounds some fractions before it compares them.
        if (order != 0 && (a.scale() != 0 || b.scale() != 0) && a.doubleValue() == b.doubleValue()) {
            throw new BuiltinLimitException("The numbers " + Wording.quote(left.text()) + " and "
                    + Wording.quote(right.text()) + " are too close to compare. Round them first.");
        }
        return order;
    }
}
