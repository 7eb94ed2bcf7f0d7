package dev.countersign.engine.policybot;

import dev.countersign.engine.Reference;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One mapping of a policy file. Null means absent, a bare value is text where text is wanted, and other keys are errors. */
final class Block {
    private final YamlFields fields;
    private final PatternCompiler compiler;

    private final List<Actors> named;
    private final Map<RuleOptions, RuleOptions> options;

    /** The top of a file. */
    Block(YamlFields fields) {
        this(fields, new PatternCompiler(), new ArrayList<>(), new HashMap<>());
    }

    private Block(
            YamlFields fields, PatternCompiler compiler, List<Actors> named, Map<RuleOptions, RuleOptions> options) {
        this.options = options;
        this.fields = fields;
        this.compiler = compiler;
        this.named = named;
    }

    /** One instance for all the rules of a file that have equal options, so that they can share a {@link Ballot}. */
    RuleOptions shared(RuleOptions read) {
        return options.computeIfAbsent(read, same -> same);
    }

    Actors noting(Actors actors) {
        named.add(actors);
        return actors;
    }

    /** The users, teams and organizations that have been read anywhere in the file. */
    List<Reference> references() {
        return named.stream().flatMap(Actors::references).distinct().toList();
    }

    Set<String> keys() {
        return fields.keys();
    }

    YamlValue get(String key) {
        return fields.get(key).unlessNull();
    }

    boolean has(String key) {
        return get(key).isPresent();
    }

    /** An absent block reads as an empty one. */
    <T> T block(String key, Function<Block, T> reader) {
        return nested(get(key), reader);
    }

    <T> T blockOr(String key, Function<Block, T> reader, T absent) {
        return has(key) ? block(key, reader) : absent;
    }

    <T> T nested(YamlValue value, Function<Block, T> reader) {
        YamlFields inner = value.fields();
        T result = reader.apply(new Block(inner, compiler, named, options));
        inner.refuseOthers();
        return result;
    }

    boolean flag(String key, boolean absent) {
        return get(key).flag().orElse(absent);
    }

    /** A negative count means what 0 does. */
    int count(String key) {
        return (int) Math.max(
                0, Math.min(Integer.MAX_VALUE, get(key).truncatedInteger().orElse(0L)));
    }

    /** Null for empty text too. */
    @Nullable
    String textOrNull(String key) {
        return get(key).literal().filter(text -> !text.isEmpty()).orElse(null);
    }

    List<String> texts(String key) {
        return get(key).items().stream().map(Block::textOf).toList();
    }

    /** In a list, null is the empty text. */
    static String textOf(YamlValue item) {
        if (item.is(YamlNode.Kind.NULL)) {
            item.warn("is empty. If it starts with \"#\", put it in quotes.");
        }
        return item.unlessNull().literal().orElse("");
    }

    Patterns pattern(String key) {
        return compiler.compile(has(key) ? List.of(get(key)) : List.of(), List.of());
    }

    Patterns patterns(String key) {
        return compiler.compile(get(key).items(), List.of());
    }

    Patterns paths(String patternsKey, String globsKey) {
        return compiler.compile(get(patternsKey).items(), get(globsKey).items());
    }
}
