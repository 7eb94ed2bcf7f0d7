package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A place in a document. Changing it gives a new document, and leaves the old one as it was. */
record JsonPointer(List<RegoValue> steps) {
    private static final Pattern INDEX = Pattern.compile("0|[1-9][0-9]{0,8}");
    private static final Pattern NUMBER_LIKE = Pattern.compile("[-+]?[0-9].*");
    private static final RegoValue END = new RegoValue.Text("-");

    /** From "/a/0", "a/0" or ["a", 0]. */
    static JsonPointer of(RegoValue path) {
        if (!(path instanceof RegoValue.Text text)) {
            return new JsonPointer(Values.items(path));
        }
        if (text.value().isEmpty()) {
            return new JsonPointer(List.of());
        }
        return new JsonPointer(
                Arrays.stream(text.value().replaceFirst("^/++", "").split("/", -1))
                        .map(step -> Values.of(step.replace("~1", "/").replace("~0", "~")))
                        .toList());
    }

    /** Whether it is, or would be, an item of an array or inside one. */
    boolean entersArray(RegoValue document) {
        RegoValue found = document;
        for (RegoValue step : steps) {
            if (!(found instanceof RegoValue.Obj object)) {
                return found instanceof RegoValue.Array;
            }
            found = object.entries().getOrDefault(step, END);
        }
        return false;
    }

    RegoValue get(RegoValue document) {
        RegoValue found = document;
        for (RegoValue step : steps) {
            found = child(found, step);
        }
        return found;
    }

    RegoValue add(RegoValue document, RegoValue value) {
        return change(document, 0, value);
    }

    RegoValue remove(RegoValue document) {
        return change(document, 0, null);
    }

    private RegoValue change(RegoValue parent, int depth, @Nullable RegoValue added) {
        if (steps.isEmpty()) {
            throw new BuiltinLimitException("A patch cannot replace, remove or move the whole document.");
        }
        RegoValue step = steps.get(depth);
        boolean isLast = depth == steps.size() - 1;
        boolean inserts = isLast && added != null;
        RegoValue replacement = added;
        if (!inserts) {
            RegoValue child = child(parent, step);
            replacement = isLast ? null : change(child, depth + 1, added);
        }
        if (parent instanceof RegoValue.Array array) {
            List<RegoValue> items = new ArrayList<>(array.items());
            int index = inserts && step.equals(END) ? items.size() : index(step);
            Undefined.unless(index <= items.size());
            if (!inserts) {
                items.remove(index);
            }
            if (replacement != null) {
                items.add(index, replacement);
            }
            return new RegoValue.Array(items);
        }
        Map<RegoValue, RegoValue> entries = new LinkedHashMap<>(entries(parent, step));
        if (replacement == null) {
            entries.remove(step);
        } else {
            entries.put(step, replacement);
        }
        return new RegoValue.Obj(entries);
    }

    private static RegoValue child(RegoValue parent, RegoValue step) {
        if (parent instanceof RegoValue.Array array) {
            int index = index(step);
            Undefined.unless(index < array.items().size());
            return array.items().get(index);
        }
        RegoValue child = entries(parent, step).get(step);
        if (child == null) {
            throw new Undefined();
        }
        return child;
    }

    private static Map<RegoValue, RegoValue> entries(RegoValue parent, RegoValue step) {
        if (parent instanceof RegoValue.Obj object && step instanceof RegoValue.Text) {
            return object.entries();
        }
        Undefined.unless(parent instanceof RegoValue.Obj || parent instanceof RegoValue.Set);
        throw new BuiltinLimitException("A path cannot go through a set, or through a key that is not text.");
    }

    private static int index(RegoValue step) {
        String index = step instanceof RegoValue.Num number ? number.text() : Values.text(step);
        if (INDEX.matcher(index).matches()) {
            return Integer.parseInt(index);
        }
        Undefined.unless(step.equals(END) || NUMBER_LIKE.matcher(index).matches());
        throw new BuiltinLimitException(Wording.quote(index) + " is not supported as an index here. Use plain digits.");
    }
}
