package dev.countersign.hosts.gitlab;

import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads and writes the parts of {@link GitHost#gateSettings}: the project's settings, and each rule of its own. */
record GateParts(Projects projects, Protections protections, RuleWriter writer) {
    private static final String PROJECT = "project settings";
    private static final List<String> PROJECT_SETTINGS =
            List.of(PipelineGate.MUST_SUCCEED, PipelineGate.SKIPPED_WILL_DO);
    private static final String RULE = "rule ";
    private static final String FORCE = "allow_force_push";
    private static final String CODE_OWNERS = "code_owner_approval_required";
    private static final String PUSH = "push/";
    private static final String MERGE = "merge/";

    /** All rules, since closing one branch tightens every wildcard that overlaps it. */
    Map<String, Map<String, String>> read(HostRepository repository) {
        Json project = projects.settings(repository);
        Map<String, Map<String, String>> parts = new TreeMap<>();
        parts.put(
                PROJECT,
                PROJECT_SETTINGS.stream()
                        .collect(toMap(name -> name, name -> Boolean.toString(Fields.isTrue(project.at(name))))));
        if (Features.hasRepository(project)) {
            protections.rules(repository).all().stream()
                    .filter(rule -> !rule.inherited())
                    .forEach(rule -> parts.put(RULE + rule.name(), flat(rule)));
        }
        return parts;
    }

    void write(HostRepository repository, String part, @Nullable Map<String, String> settings) {
        if (!part.equals(PROJECT)) {
            writeRule(repository, FlatSettings.subject(part, RULE), settings);
        } else if (settings == null) {
            throw HostException.refused("A project's settings cannot be deleted.");
        } else {
            projects.change(
                    repository,
                    PROJECT_SETTINGS.stream()
                            .filter(settings::containsKey)
                            .collect(toMap(name -> name, name -> Boolean.parseBoolean(settings.get(name)))));
        }
    }

    private void writeRule(HostRepository repository, String name, @Nullable Map<String, String> settings) {
        Rules rules = protections.rules(repository);
        Optional<Rule> now = rules.all().stream()
                .filter(rule -> !rule.inherited() && rule.name().equals(name))
                .findFirst();
        if (settings == null) {
            now.ifPresent(rule -> writer.delete(repository, rule));
        } else if (now.isPresent()) {
            if (!flat(now.get()).equals(settings)) {
                writer.change(repository, now.get(), rule(name, settings), rules);
            }
        } else if (rules.hasCoverFor(name)) {
            // An earlier try failed while the rule was being made anew.
            writer.create(repository, rule(name, settings));
            writer.delete(repository, Rule.coverFor(name));
        } else {
            throw HostException.refused(repository.fullName() + " has no rule " + name + " any more.");
        }
    }

    private static Map<String, String> flat(Rule rule) {
        Map<String, String> flat = new TreeMap<>(
                Map.of(FORCE, Boolean.toString(rule.force()), CODE_OWNERS, Boolean.toString(rule.codeOwners())));
        Map.of(PUSH, rule.push(), MERGE, rule.merge())
                .forEach((list, grants) -> grants.forEach(
                        grant -> flat.put(list + grant.kind() + " " + grant.value(), FlatSettings.PRESENT)));
        return flat;
    }

    private static Rule rule(String name, Map<String, String> settings) {
        return new Rule(
                name,
                grants(settings, PUSH),
                grants(settings, MERGE),
                Boolean.parseBoolean(settings.get(FORCE)),
                Boolean.parseBoolean(settings.get(CODE_OWNERS)),
                /* inherited= */ false);
    }

    private static List<Grant> grants(Map<String, String> settings, String list) {
        return FlatSettings.below(settings, list).keySet().stream()
                .map(grant -> grant.split(" ", 2))
                .map(kindAndValue -> new Grant(null, kindAndValue[0], Long.parseLong(kindAndValue[1])))
                .toList();
    }
}
