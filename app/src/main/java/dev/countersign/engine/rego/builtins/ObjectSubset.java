package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.stream.IntStream;

/** object.subset, which also takes sets and arrays. */
final class ObjectSubset {
    private ObjectSubset() {}

    static RegoValue call(List<RegoValue> arguments) {
        RegoValue whole = arguments.get(0);
        RegoValue part = arguments.get(1);
        if (whole instanceof RegoValue.Array array && part instanceof RegoValue.Set set) {
            return Values.of(hasEnoughOf(array.items(), ValueOrder.sorted(set)));
        }
        Undefined.unless(whole.getClass() == part.getClass()
                && (whole instanceof RegoValue.Obj
                        || whole instanceof RegoValue.Set
                        || whole instanceof RegoValue.Array));
        return Values.of(contains(whole, part));
    }

    private static boolean contains(RegoValue whole, RegoValue part) {
        if (whole instanceof RegoValue.Obj outer && part instanceof RegoValue.Obj inner) {
            Map<RegoValue, RegoValue> entries = ValueOrder.sorted(outer);
            return inner.entries().entrySet().stream().allMatch(wanted -> {
                RegoValue found = entries.get(wanted.getKey());
                return found != null && contains(found, wanted.getValue());
            });
        }
        if (whole instanceof RegoValue.Set outer && part instanceof RegoValue.Set inner) {
            return ValueOrder.sorted(outer).containsAll(inner.items());
        }
        if (whole instanceof RegoValue.Array outer && part instanceof RegoValue.Array inner) {
            int length = inner.items().size();
            return IntStream.rangeClosed(0, outer.items().size() - length)
                    .mapToObj(i -> new RegoValue.Array(outer.items().subList(i, i + length)))
                    .anyMatch(run -> ValueOrder.compare(run, inner) == 0);
        }
        return ValueOrder.compare(whole, part) == 0;
    }

    /** OPA counts an item each time it appears, so that [1, 1] has {1, 2}, and finds nothing in an empty array. */
    private static boolean hasEnoughOf(List<RegoValue> items, NavigableSet<RegoValue> wanted) {
        return !items.isEmpty() && items.stream().filter(wanted::contains).count() >= wanted.size();
    }
}
