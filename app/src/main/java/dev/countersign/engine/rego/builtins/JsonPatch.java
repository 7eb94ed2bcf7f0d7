package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;

/** json.patch (RFC 6902). OPA also follows paths through sets and keys that are not text, which this refuses. */
final class JsonPatch {
    private static final int DEEPEST = 200;

    private RegoValue document;
    private boolean enteredArray;
    private long items;
    private long characters;

    private JsonPatch(RegoValue document) {
        this.document = document;
    }

    static RegoValue call(List<RegoValue> arguments) {
        JsonPatch patch = new JsonPatch(arguments.get(0));
        for (RegoValue operation : Values.items(arguments.get(1))) {
            patch.apply(operation);
            // After each one, since a copy can double the document.
            patch.items = 0;
            patch.characters = 0;
            patch.measure(patch.document, 0);
        }
        return patch.document;
    }

    private void apply(RegoValue operation) {
        JsonPointer path = pointer(operation, "path");
        document = switch (Values.text(member(operation, "op"))) {
            case "add" -> path.add(document, member(operation, "value"));
            case "remove" -> path.remove(document);
            case "replace" -> path.add(path.remove(document), member(operation, "value"));
            case "copy" -> path.add(document, pointer(operation, "from").get(document));
            case "move" -> {
                JsonPointer from = pointer(operation, "from");
                yield path.add(from.remove(document), from.get(document));
            }
            case "test" -> {
                Undefined.unless(ValueOrder.compare(path.get(document), member(operation, "value")) == 0);
                yield document;
            }
            default -> throw new Undefined();
        };
    }

    /** OPA loses track of an array's items once it has shifted them, and then gives wrong answers. */
    private JsonPointer pointer(RegoValue operation, String name) {
        JsonPointer pointer = JsonPointer.of(member(operation, name));
        if (pointer.entersArray(document)) {
            if (enteredArray) {
                throw new BuiltinLimitException(
                        "Only one path of a patch can lead into an array. Make a call for each.");
            }
            enteredArray = true;
        }
        return pointer;
    }

    private static RegoValue member(RegoValue operation, String name) {
        RegoValue member =
                operation instanceof RegoValue.Obj object ? object.entries().get(new RegoValue.Text(name)) : null;
        if (member == null) {
            throw new Undefined();
        }
        return member;
    }

    private void measure(RegoValue value, int depth) {
        Limits.checkTime();
        Limits.checkItems(++items);
        if (depth > DEEPEST) {
            throw new BuiltinLimitException("The result would be nested deeper than the limit of " + DEEPEST + ".");
        }
        if (value instanceof RegoValue.Text text) {
            characters += text.value().length();
        } else if (value instanceof RegoValue.Num number) {
            characters += number.text().length();
        } else if (value instanceof RegoValue.Array array) {
            array.items().forEach(item -> measure(item, depth + 1));
        } else if (value instanceof RegoValue.Set set) {
            set.items().forEach(item -> measure(item, depth + 1));
        } else if (value instanceof RegoValue.Obj object) {
            object.entries().forEach((key, item) -> {
                measure(key, depth + 1);
                measure(item, depth + 1);
            });
        }
        Limits.checkLength(characters);
    }
}
