package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoText;
import dev.countersign.engine.rego.RegoValue;
import java.util.Map;

/** Writes a value as OPA shows it to people. */
final class ValuePrinter {
    private ValuePrinter() {}

    static String print(RegoValue value) {
        Output out = new Output();
        print(value, out);
        return out.toString();
    }

    private static void print(RegoValue value, Output out) {
        if (value instanceof RegoValue.Text text) {
            out.add(GoQuoting.quote(text.value(), '"', false));
        } else if (value instanceof RegoValue.Array array) {
            printAll(array.items(), out.add("[")).add("]");
        } else if (value instanceof RegoValue.Set set && !set.items().isEmpty()) {
            printAll(ValueOrder.sorted(set), out.add("{")).add("}");
        } else if (value instanceof RegoValue.Obj object) {
            String lead = "";
            out.add("{");
            for (Map.Entry<RegoValue, RegoValue> entry :
                    ValueOrder.sorted(object).entrySet()) {
                print(entry.getKey(), out.add(lead));
                print(entry.getValue(), out.add(": "));
                lead = ", ";
            }
            out.add("}");
        } else {
            out.add(RegoText.write(value));
        }
    }

    private static Output printAll(Iterable<RegoValue> items, Output out) {
        String lead = "";
        for (RegoValue item : items) {
            print(item, out.add(lead));
            lead = ", ";
        }
        return out;
    }
}
