package dev.countersign.engine.gitlab;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells whether a policy's reference stands for a given user, group, project or framework. */
final class Names {
    static final Names UNBOUND = new Names(List.of());

    private final Map<Key, Reference.Binding> bindings = new HashMap<>();

    private record Key(Reference.Kind kind, String foldedName) {
        static Key of(Reference.Kind kind, String name) {
            return new Key(kind, name.toLowerCase(Locale.ROOT));
        }
    }

    Names(List<Reference.Binding> bindings) {
        bindings.forEach(binding -> this.bindings.putIfAbsent(Key.of(binding.kind(), binding.name()), binding));
    }

    boolean anyGroupMatches(List<Reference> references, List<Snapshot.GroupRef> groups) {
        for (Snapshot.GroupRef group : groups) {
            if (anyMatches(references, Reference.Kind.GROUP, group.id(), group.path())) {
                return true;
            }
        }
        return false;
    }

    boolean anyMatches(List<Reference> references, Reference.Kind kind, long number, String name) {
        for (Reference reference : references) {
            if (reference.kind() == kind && matches(reference, number, name::equalsIgnoreCase)) {
                return true;
            }
        }
        return false;
    }

    /** What the references of this kind stand for. A name with no binding stands for nothing here. */
    List<Long> numbers(List<Reference> references, Reference.Kind kind) {
        return references.stream()
                .filter(reference -> reference.kind() == kind)
                .flatMap(reference -> Stream.ofNullable(numberOf(reference)))
                .toList();
    }

    /** A bound name matches by its number alone, so that nobody gains a right by taking over a name. */
    boolean matches(Reference reference, long number, Predicate<String> answersTo) {
        String name = reference.name();
        return (name == null || bindings.containsKey(Key.of(reference.kind(), name)))
                ? Objects.equals(numberOf(reference), number)
                : answersTo.test(name);
    }

    private @Nullable Long numberOf(Reference reference) {
        Long id = reference.number();
        if (bindings.isEmpty()) {
            return id;
        }
        String name = id == null ? requireNonNull(reference.name()) : Reference.nameOfId(id);
        Reference.Binding binding = bindings.get(Key.of(reference.kind(), name));
        return binding == null ? id : binding.number();
    }
}
