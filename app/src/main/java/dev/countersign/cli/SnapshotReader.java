package dev.countersign.cli;

import dev.countersign.engine.Finding;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Reads a snapshot as people write it. The result means nothing if errors were reported. */
final class SnapshotReader {
    private SnapshotReader() {}

    static Snapshot read(YamlValue value) {
        return Facts.read(value, facts -> {
            if (facts.get("version").integer(0, Long.MAX_VALUE).orElse(1L) != 1) {
                facts.get("version").error("must be 1, the only snapshot format that this version reads.");
            }
            return new Snapshot(
                    facts.time("now"),
                    facts.object("project", SnapshotReader::project),
                    facts.objects("users", SnapshotReader::person),
                    facts.object("merge_request", ChangeReader::read),
                    facts.object(
                            "scans",
                            scans -> new Scans(
                                    scans.objectOrNull(
                                            "source",
                                            head -> side(head, head.objects("missing", SnapshotReader::missing))),
                                    scans.objectOrNull("target", base -> side(base, List.of())))),
                    facts.objects("vulnerabilities", SnapshotReader::vulnerability),
                    facts.choices("unknown", Snapshot.Fact.class),
                    facts.textOrNull("codeowners"));
        });
    }

    private static Snapshot.ProjectFacts project(Facts facts) {
        return new Snapshot.ProjectFacts(
                facts.number("id"),
                facts.text("path"),
                facts.text("default_branch"),
                facts.texts("protected_branches"),
                facts.get("compliance_frameworks").list(id -> id.integer(0, Long.MAX_VALUE)),
                facts.objects("groups", SnapshotReader::group),
                facts.flag("archived"),
                facts.objects(
                        "held_branches",
                        held -> new Snapshot.HeldBranch(
                                held.text("name"), held.text("former_name"), held.flag("was_default"))),
                properties(facts));
    }

    private static Map<String, Snapshot.Property> properties(Facts project) {
        Map<String, Snapshot.Property> properties = new TreeMap<>();
        project.map("properties", value -> value).forEach((name, value) -> {
            if (value.node().orElse(null) instanceof YamlNode.Sequence) {
                properties.put(name, new Snapshot.Property(value.list(YamlValue::literal), /* list= */ true));
            } else {
                value.unlessNull()
                        .literal()
                        .ifPresent(
                                text -> properties.put(name, new Snapshot.Property(List.of(text), /* list= */ false)));
            }
        });
        return properties;
    }

    private static Snapshot.GroupRef group(Facts facts) {
        return new Snapshot.GroupRef(facts.number("id"), facts.text("path"));
    }

    private static Snapshot.Person person(Facts facts) {
        return new Snapshot.Person(
                facts.number("id"),
                facts.text("username"),
                facts.textOrNull("role"),
                facts.objects("groups", SnapshotReader::group),
                facts.get("custom_roles").list(id -> id.integer(0, Long.MAX_VALUE)),
                facts.get("former_ids").list(id -> id.integer(0, Long.MAX_VALUE)),
                facts.textOrNull("barred_because"),
                facts.get("permission").choice(RepositoryPermission.class).orElse(null),
                facts.texts("organizations"),
                facts.texts("teams"));
    }

    private static Scans.Side side(Facts facts, List<Scans.Missing> missing) {
        return new Scans.Side(
                facts.flag("complete"),
                facts.choices("scanners", ScannerType.class),
                facts.choices("failed_scanners", ScannerType.class),
                facts.texts("awaited"),
                facts.objects("findings", SnapshotReader::finding),
                facts.objects("components", SnapshotReader::component),
                facts.get("lists_components").flag().orElse(null),
                missing);
    }

    private static Scans.Missing missing(Facts facts) {
        return new Scans.Missing(
                facts.get("scanner").choice(ScannerType.class).orElse(null),
                facts.textOrNull("tool"),
                facts.textOrNull("category"));
    }

    private static Scans.Dependency component(Facts facts) {
        return new Scans.Dependency(
                facts.text("name"), facts.textOrNull("version"), facts.textOrNull("purl"), facts.texts("licenses"));
    }

    private static Vulnerability vulnerability(Facts facts) {
        return new Vulnerability(
                finding(facts), facts.choice("state", Vulnerability.State.DETECTED), facts.time("detected_at"));
    }

    private static Finding finding(Facts facts) {
        return new Finding(
                facts.required("id").literal().orElse(""),
                facts.required("scanner").choice(ScannerType.class).orElse(ScannerType.SAST),
                facts.choice("severity", Severity.UNKNOWN),
                facts.textOrNull("name"),
                facts.textOrNull("path"),
                facts.get("line")
                        .integer(0, Integer.MAX_VALUE)
                        .map(Long::intValue)
                        .orElse(null),
                facts.texts("identifiers"),
                facts.flag("dismissed"),
                facts.flag("false_positive"),
                facts.flag("fix_available"),
                facts.get("known_exploited").flag().orElse(null),
                facts.get("epss").fraction().orElse(null),
                facts.flag("malicious"),
                facts.flag("from_sarif"));
    }
}
