package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans.Dependency;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** A CycloneDX document, from JSON or XML. Vulnerabilities can come before the components that they affect. */
final class CycloneDxBom {
    static final Set<String> COMPONENT_KEYS =
            Excerpt.keys("bom-ref group name version purl licenses license id expression expression-detailed");
    private static final int MAX_TOOLS = 1_000;

    private final List<Dependency> components = new ArrayList<>();
    private final Map<String, String> names = new HashMap<>();
    private final List<CycloneDxFinding> findings = new ArrayList<>();
    private final Set<String> tools = new TreeSet<>();
    private final Tally componentCount;
    private final Tally ownCount;
    private final Tally findingCount;
    private final Tally toolCount = new Tally("tools", MAX_TOOLS);
    private final Tally details = new Tally("licences and affected components", 2L * Packages.MAX_DETAILS);
    private boolean listsComponents;
    private boolean listsVulnerabilities;

    CycloneDxBom(ReportLimits limits) {
        componentCount = new Tally("components", limits.maxFindings());
        ownCount = new Tally("components", limits.maxFindings());
        findingCount = new Tally("findings", limits.maxFindings());
    }

    void hasComponents() {
        listsComponents = true;
    }

    void hasVulnerabilities() {
        listsVulnerabilities = true;
    }

    void addTool(String name) {
        toolCount.add(1);
        if (!name.isEmpty()) {
            tools.add(Texts.tool(name));
        }
    }

    /** @param own whether it is the subject of the document, which can be affected but is no dependency */
    void addComponent(JsonNode component, boolean own) {
        (own ? ownCount : componentCount).add(1);
        List<String> licenses = component
                .path("licenses")
                .valueStream()
                .map(CycloneDxBom::license)
                .filter(Packages::isLicense)
                .distinct()
                .toList();
        details.add(licenses.size());
        Dependency dependency = Packages.dependency(
                text(component, "/group"),
                text(component, "/name"),
                text(component, "/version"),
                text(component, "/purl"),
                licenses);
        String ref = text(component, "/bom-ref");
        if (!ref.isEmpty()) {
            names.put(ref, dependency.name());
        }
        if (!own) {
            components.add(dependency);
        }
    }

    void addVulnerability(JsonNode entry) {
        findingCount.add(1);
        CycloneDxFinding finding = CycloneDxFinding.of(entry);
        details.add(finding.affects().size());
        findings.add(finding);
    }

    Contents finish(String format, @Nullable ScannerType declared) {
        Contents contents = new Contents(format);
        String tool = Texts.tool(String.join("+", tools));
        // Trivy writes an empty list of vulnerabilities even when it has looked for none.
        if (declared != null || !findings.isEmpty() || (listsVulnerabilities && !listsComponents)) {
            contents.addScan(
                    tool,
                    true,
                    declared,
                    findings.stream()
                            .map(finding -> finding.draft(declared, names))
                            .toList());
        }
        if (listsComponents || !listsVulnerabilities) {
            contents.addComponents(tool, components);
        }
        return contents;
    }

    /** XML has no wrapper around a licence, and its expression is bare text. */
    private static String license(JsonNode entry) {
        JsonNode license = entry.has("license") ? entry.path("license") : entry;
        String expression = Texts.first(text(entry, "/expression"), text(license, ""), text(license, "/id"));
        return expression.isEmpty()
                ? Texts.clean(text(license, "/name"), Texts.MAX_PATH)
                : Packages.expression(expression);
    }
}
