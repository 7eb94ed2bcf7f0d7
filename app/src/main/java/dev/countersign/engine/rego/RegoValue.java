package dev.countersign.engine.rego;

import java.util.List;
import java.util.Map;

/** A value of Rego: JSON, with sets, and with keys of any kind. */
public sealed interface RegoValue {
    record Null() implements RegoValue {}

    record Bool(boolean value) implements RegoValue {}

    /** As it was written, so that nothing is rounded. */
    record Num(String text) implements RegoValue {
        public static Num of(long value) {
            return new Num(Long.toString(value));
        }
    }

    record Text(String value) implements RegoValue {}

    record Array(List<RegoValue> items) implements RegoValue {}

    /** In no particular order. Wasm drops repeats from one that it is given. */
    record Set(List<RegoValue> items) implements RegoValue {}

    /** In no particular order. */
    record Obj(Map<RegoValue, RegoValue> entries) implements RegoValue {}
}
