package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.FlatSettings;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads and writes the parts of {@link GitHost#gateSettings}: the repository's own rulesets, and classic protection. */
record GateParts(Repo repo) {
    private static final String RULESET = "ruleset ";
    private static final String CLASSIC = "classic protection of ";

    Map<String, Map<String, String>> read(String branch) {
        Rulesets rulesets = Rulesets.read(repo);
        Map<String, Map<String, String>> parts = new TreeMap<>();
        String ours = repo.contexts().of(branch);
        rulesets.named(ours).ifPresent(ruleset -> parts.put(RULESET + ours, RulesetSettings.flat(ruleset)));
        rulesets.editableOn(branch)
                .forEach(ruleset -> parts.put(RULESET + ruleset.at("name").text(), RulesetSettings.flat(ruleset)));
        classic(branch).ifPresent(rule -> parts.put(CLASSIC + branch, ClassicSettings.flat(rule)));
        return parts;
    }

    void write(String part, @Nullable Map<String, String> settings) {
        boolean found = part.startsWith(CLASSIC)
                ? writeClassic(FlatSettings.subject(part, CLASSIC), settings)
                : writeRuleset(FlatSettings.subject(part, RULESET), settings);
        if (!found && settings != null) {
            throw HostException.refused(repo.fullName() + " has no " + part + " any more.");
        }
    }

    private boolean writeRuleset(String name, @Nullable Map<String, String> settings) {
        Optional<String> path = Rulesets.read(repo).named(name).map(ruleset -> "/rulesets/" + ruleset.id());
        if (path.isEmpty()) {
            return false;
        }
        if (settings == null) {
            repo.delete(path.get(), Need.ADMINISTRATION);
        } else {
            repo.write("PUT", path.get(), Need.ADMINISTRATION, RulesetSettings.body(settings));
        }
        return true;
    }

    private boolean writeClassic(String branch, @Nullable Map<String, String> settings) {
        Optional<ClassicRule> now = classic(branch);
        if (now.isEmpty()) {
            return false;
        }
        if (settings == null) {
            repo.delete(ClassicRule.path(branch), Need.ADMINISTRATION);
            return true;
        }
        boolean signed = Boolean.parseBoolean(settings.get(ClassicSettings.SIGNATURES));
        ClassicRule.write(repo, branch, ClassicSettings.body(settings), signed);
        if (!signed && now.get().requiresSignatures()) {
            repo.delete(ClassicRule.path(branch) + "/required_signatures", Need.ADMINISTRATION);
        }
        return true;
    }

    private Optional<ClassicRule> classic(String branch) {
        return Branches.stored(repo, branch).flatMap(stored -> Branches.classic(repo, stored));
    }
}
