package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.Severity;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/**
 * What is kept of a SARIF rule.
 *
 * @param key a digest of the id, made once however many results name the rule
 * @param rated from {@code security-severity}
 * @param level from the default configuration
 * @param typeTag the tag by which Trivy says what it scanned, or empty
 * @param namesPackage whether its help is about one package, as Grype's is
 */
record SarifRule(
        String id,
        String key,
        String title,
        Optional<Severity> rated,
        Optional<Severity> level,
        List<String> identifiers,
        String typeTag,
        boolean namesPackage,
        boolean fixAvailable) {

    static final Set<String> KEYS = Excerpt.keys(
            "id name shortDescription text markdown help defaultConfiguration level properties security-severity tags cwe");
    private static final Pattern IDENTIFIER = Pattern.compile("(?i)\\b(?:CWE-0*(\\d{1,6})|CVE-\\d{4}-\\d{4,10})\\b");
    // Grype's line and osv-scanner's heading. Trivy's "Fixed Version" here is that of any one of the rule's packages.
    private static final Pattern FIX = Pattern.compile("Fix Version:[ \\t]*+\\S|Fixed Versions");
    private static final Pattern PACKAGE = Pattern.compile("(?m)^Package: \\S");

    static SarifRule of(JsonNode rule) {
        String id = text(rule, "/id");
        String name = text(rule, "/name");
        String help = text(rule, "/help/text") + "\n" + text(rule, "/help/markdown");
        List<String> tags = Stream.of("/properties/tags", "/properties/cwe")
                .flatMap(list -> rule.at(list).valueStream())
                .map(tag -> text(tag, ""))
                .toList();
        // A name of one word is a class or a category. Older gitleaks puts its pattern in the description.
        String title = Texts.first(name.contains(" ") ? name : "", text(rule, "/shortDescription/text"), name, id);
        return new SarifRule(
                id,
                Fingerprints.digest(id),
                Texts.cleanWithout("", title, Texts.MAX_NAME),
                Severities.rated(rule),
                Severities.level(text(rule, "/defaultConfiguration/level")),
                Texts.identifiers("", Stream.concat(Stream.of(id), wellKnown(id + " " + String.join(" ", tags)))),
                tags.stream().filter(SarifTypes.TAGS::contains).findFirst().orElse(""),
                PACKAGE.matcher(help).find(),
                FIX.matcher(help).find());
    }

    static SarifRule undescribed(String id) {
        return of(JsonNodeFactory.instance.objectNode().put("id", id));
    }

    private static Stream<String> wellKnown(String words) {
        return IDENTIFIER
                .matcher(words)
                .results()
                .map(found -> found.group(1) != null
                        ? "CWE-" + found.group(1)
                        : found.group().toUpperCase(Locale.ROOT));
    }
}
