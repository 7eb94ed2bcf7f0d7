package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;

/** A result's array, which stops growing at the limits of size and time. */
final class Items {
    private final List<RegoValue> items = new ArrayList<>();
    private long characters;

    void addText(String text) {
        add(new RegoValue.Text(text), text.length());
    }

    void addNumber(BigInteger number) {
        String digits = number.toString();
        add(new RegoValue.Num(digits), digits.length());
    }

    RegoValue toArray() {
        return new RegoValue.Array(items);
    }

    private void add(RegoValue item, int length) {
        characters += length;
        Limits.checkTime();
        Limits.checkLength(characters);
        Limits.checkItems(items.size() + 1L);
        items.add(item);
    }
}
