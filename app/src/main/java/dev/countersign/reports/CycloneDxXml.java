package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;
import static dev.countersign.reports.ReportReader.invalid;
import static dev.countersign.reports.ReportReader.tooLarge;

import dev.countersign.engine.ScannerType;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Streams CycloneDX XML of any version, giving each component and vulnerability the shape that it has in JSON. */
final class CycloneDxXml {
    private static final Set<String> LISTS =
            Set.of("licenses", "ratings", "references", "cwes", "affects", "recommendations");

    private final XmlCursor xml;
    private final CycloneDxBom bom;
    private int values;

    private CycloneDxXml(XmlCursor xml, CycloneDxBom bom) {
        this.xml = xml;
        this.bom = bom;
    }

    static Contents read(XmlCursor xml, @Nullable ScannerType declared, ReportLimits limits) {
        if (!xml.nextChild() || !xml.name().equals("bom") || !isCycloneDx(xml.namespace())) {
            throw invalid(
                    "This file is XML or HTML, but not CycloneDX. Upload a GitLab, SARIF, CycloneDX or SPDX report.");
        }
        CycloneDxBom bom = new CycloneDxBom(limits);
        new CycloneDxXml(xml, bom).readBom();
        xml.finish();
        return bom.finish("cyclonedx-xml", declared);
    }

    private void readBom() {
        children(name -> {
            switch (name) {
                case "metadata" -> readMetadata();
                case "components" -> {
                    bom.hasComponents();
                    each("component", () -> readComponent(false));
                }
                case "vulnerabilities" -> readVulnerabilities("");
                default -> xml.skip();
            }
        });
    }

    private void readMetadata() {
        children(name -> {
            switch (name) {
                case "tools" -> readTools();
                case "component" -> readComponent(true);
                default -> xml.skip();
            }
        });
    }

    private void readTools() {
        children(name -> {
            switch (name) {
                case "components", "services" -> readTools();
                default -> bom.addTool(text(entry(Set.of("name")), "/name"));
            }
        });
    }

    private void readComponent(boolean own) {
        String ref = xml.attribute("bom-ref");
        ObjectNode component = JsonNodeFactory.instance.objectNode().put("bom-ref", ref);
        values = 0;
        children(name -> {
            switch (name) {
                case "components" -> each("component", () -> readComponent(own));
                // The old extension can put them inside the component.
                case "vulnerabilities" -> readVulnerabilities(ref);
                default -> field(component, name, CycloneDxBom.COMPONENT_KEYS);
            }
        });
        bom.addComponent(component, own);
    }

    private void readVulnerabilities(String component) {
        bom.hasVulnerabilities();
        each("vulnerability", () -> {
            String ref = Texts.first(xml.attribute("ref"), component);
            bom.addVulnerability(entry(CycloneDxFinding.KEYS).put("ref", ref));
        });
    }

    private ObjectNode entry(Set<String> keys) {
        values = 0;
        ObjectNode entry = JsonNodeFactory.instance.objectNode();
        children(name -> field(entry, name, keys));
        return entry;
    }

    private void field(ObjectNode owner, String name, Set<String> keys) {
        if (!keys.contains(name)) {
            xml.skip();
        } else if (LISTS.contains(name)) {
            ArrayNode list = owner.get(name) instanceof ArrayNode earlier ? earlier : owner.putArray(name);
            children(item -> list.add(value(keys)));
        } else if (owner.replace(name, value(keys)) != null) {
            throw invalid("The report repeats the element '" + name + "'" + xml.at() + ".");
        }
    }

    private JsonNode value(Set<String> keys) {
        if (++values > Excerpt.MAX_VALUES) {
            throw tooLarge("The entry" + xml.at() + " of the report has more than " + Excerpt.MAX_VALUES + " values.");
        }
        String expression = xml.attribute("expression");
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        StringBuilder content = new StringBuilder();
        while (xml.nextChild(content)) {
            field(object, ownName(), keys);
        }
        if (!expression.isEmpty()) {
            object.put("expression", expression);
        }
        return object.isEmpty() ? JsonNodeFactory.instance.stringNode(content.toString()) : object;
    }

    /** Anything else in the list is an entry that would be lost. */
    private void each(String item, Runnable action) {
        children(name -> {
            if (!name.equals(item)) {
                throw invalid("The report has another element where '" + item + "' belongs" + xml.at() + ".");
            }
            action.run();
        });
    }

    private void children(Consumer<String> action) {
        while (xml.nextChild()) {
            String name = ownName();
            if (name.isEmpty()) {
                xml.skip();
            } else {
                action.accept(name);
            }
        }
    }

    /** Empty for an element of somebody else's extension. */
    private String ownName() {
        return xml.namespace().isEmpty() || isCycloneDx(xml.namespace()) ? xml.name() : "";
    }

    private static boolean isCycloneDx(String namespace) {
        return namespace.startsWith("http://cyclonedx.org/schema/")
                || namespace.startsWith("https://cyclonedx.org/schema/");
    }
}
