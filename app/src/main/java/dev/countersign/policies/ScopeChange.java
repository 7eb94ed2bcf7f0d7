package dev.countersign.policies;

import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;

/** The names of the policies whose scope a project would enter, and of those whose scope it would leave. */
public record ScopeChange(List<String> enters, List<String> leaves) {
    static ScopeChange between(Tx tx, PolicyTexts texts, Governance before, Governance after) {
        Map<UUID, String> old = names(tx, texts, before);
        Map<UUID, String> drafted = names(tx, texts, after);
        return new ScopeChange(onlyIn(drafted, old), onlyIn(old, drafted));
    }

    public boolean changesNothing() {
        return enters.isEmpty() && leaves.isEmpty();
    }

    private static Map<UUID, String> names(Tx tx, PolicyTexts texts, Governance governance) {
        Map<UUID, String> names = new HashMap<>();
        governance
                .policies()
                .forEach(each -> names.put(each.key(), each.policy().name()));
        Stream.concat(governance.listed().stream(), governance.forRuns().stream())
                .forEach(each ->
                        names.put(each.key(), texts.listed(tx, each.checksum()).name()));
        return names;
    }

    private static List<String> onlyIn(Map<UUID, String> these, Map<UUID, String> others) {
        return these.entrySet().stream()
                .filter(each -> !others.containsKey(each.getKey()))
                .map(each -> Inputs.storable(each.getValue()))
                .sorted()
                .toList();
    }
}
