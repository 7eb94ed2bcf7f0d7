package dev.countersign.engine.gitlab;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Vulnerability;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the keys of a {@code scan_finding} rule. */
final class FindingParser {
    private static final int MOST_ALLOWED = 32_767;

    enum StateName {
        NEW_NEEDS_TRIAGE,
        NEW_DISMISSED,
        DETECTED,
        CONFIRMED,
        DISMISSED,
        RESOLVED
    }

    private FindingParser() {}

    static FindingCondition parse(YamlFields rule) {
        List<YamlValue> entries = rule.required("scanners").items();
        List<ScannerType> named = entries.stream()
                .filter(entry -> !entry.isMapping())
                .flatMap(entry -> entry.choice(ScannerType.class).stream())
                .distinct()
                .toList();
        FindingCount shared = new FindingCount(
                named,
                allowed(rule.required("vulnerabilities_allowed")),
                severities(rule.required("severity_levels")),
                states(rule.required("vulnerability_states")),
                FindingAttributes.parse(rule.get("vulnerability_attributes")),
                AgeLimit.parse(rule.get("vulnerability_age").fields()),
                false);
        List<FindingCount> counts = new ArrayList<>();
        if (entries.isEmpty() || !named.isEmpty()) {
            counts.add(shared);
        }
        entries.stream()
                .filter(YamlValue::isMapping)
                .forEach(entry -> counts.add(scanner(entry.fields("this scanner"), shared)));
        if (counts.stream().allMatch(count -> count.states().existing().isEmpty())) {
            rule.get("vulnerability_age")
                    .warn("has no effect: it applies only to the states detected, confirmed, dismissed and resolved.");
        }
        return new FindingCondition(List.copyOf(counts));
    }

    private static FindingCount scanner(YamlFields scanner, FindingCount rule) {
        Optional<ScannerType> type = scanner.required("type").choice(ScannerType.class);
        YamlValue malicious = scanner.get("is_malicious");
        if (type.filter(named -> named != ScannerType.DEPENDENCY_SCANNING && named != ScannerType.CONTAINER_SCANNING)
                .isPresent()) {
            malicious.error("is only for dependency_scanning and container_scanning. Remove it.");
        }
        if (malicious.isOn()) {
            malicious.warn(
                    "is checked only by \"evaluate\" and \"test\": the server knows of no finding that it is malicious.");
        }
        FindingCount count = new FindingCount(
                type.stream().toList(),
                own(scanner.get("vulnerabilities_allowed"), FindingParser::allowed, rule.allowed()),
                own(scanner.get("severity_levels"), FindingParser::severities, rule.severities()),
                own(scanner.get("vulnerability_states"), FindingParser::states, rule.states()),
                own(scanner.get("vulnerability_attributes"), FindingAttributes::parse, rule.attributes()),
                rule.age(),
                malicious.isOn());
        scanner.refuseOthers();
        return count;
    }

    private static <T> T own(YamlValue value, Function<YamlValue, T> reader, T inherited) {
        return value.isPresent() ? reader.apply(value) : inherited;
    }

    private static int allowed(YamlValue value) {
        return value.integer(0, MOST_ALLOWED).orElse(0L).intValue();
    }

    private static List<Severity> severities(YamlValue value) {
        return value.list(entry -> entry.choice(Severity.class)).stream()
                .distinct()
                .toList();
    }

    private static FindingCount.States states(YamlValue value) {
        Set<StateName> names = EnumSet.noneOf(StateName.class);
        boolean allNew = value.isEmptyList();
        for (YamlValue entry : value.items()) {
            if (entry.isText("newly_detected")) {
                entry.warn(
                        "is \"newly_detected\", an older spelling. Write \"new_needs_triage\" and \"new_dismissed\".");
                allNew = true;
            } else {
                entry.choice(StateName.class).ifPresent(names::add);
            }
        }
        return new FindingCount.States(
                allNew || names.contains(StateName.NEW_NEEDS_TRIAGE),
                allNew || names.contains(StateName.NEW_DISMISSED),
                Stream.of(Vulnerability.State.values())
                        .filter(state -> names.contains(StateName.valueOf(state.name())))
                        .toList());
    }
}
