package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What is kept of a SARIF result until its run ends. Its message is not: scanners of every type quote code in it.
 *
 * @param rated from its own score, which outranks the rule's
 * @param level from its level or its kind, which the rule's score outranks
 * @param quoted the start of the snippet, only to keep it out of the title
 */
record SarifResult(
        SarifTool.Reference reference,
        Optional<Severity> rated,
        Optional<Severity> level,
        SarifPaths.Artifact artifact,
        @Nullable Integer line,
        SarifIdentity identity,
        String quoted,
        boolean suppressed,
        boolean fixAvailable) {

    static final Set<String> KEYS = Excerpt.keys("ruleId ruleIndex rule id index toolComponent kind level baselineState"
            + " message text properties security-severity locations physicalLocation artifactLocation uri uriBaseId"
            + " region startLine snippet logicalLocations fullyQualifiedName suppressions status fixes artifactChanges"
            + " fingerprints partialFingerprints webRequest method target parameters");
    private static final Pattern FIX = Pattern.compile("Fix(?:ed)? Version:[ \\t]*+\\S");

    static boolean isFinding(JsonNode result) {
        String kind = text(result, "/kind");
        return !kind.equals("pass")
                && !kind.equals("notApplicable")
                && !text(result, "/baselineState").equals("absent");
    }

    static SarifResult of(JsonNode result) {
        JsonNode place = result.at("/locations/0/physicalLocation");
        SarifPaths.Artifact artifact = SarifPaths.Artifact.of(place.path("artifactLocation"));
        if (artifact.uri().isEmpty() && artifact.index() < 0) {
            artifact = new SarifPaths.Artifact(text(result, "/webRequest/target"), "", -1);
        }
        String kind = text(result, "/kind");
        String snippet = text(place, "/region/snippet/text");
        return new SarifResult(
                SarifTool.Reference.of(result),
                Severities.rated(result),
                Severities.level(text(result, "/level"))
                        .or(() -> Severities.level(kind.isEmpty() || kind.equalsIgnoreCase("fail") ? "" : "none")),
                artifact,
                Places.line(text(place, "/region/startLine")),
                SarifIdentity.of(result, artifact.uri(), snippet),
                snippet.substring(0, Math.min(snippet.length(), Texts.MAX_NAME)),
                result.path("suppressions").valueStream().anyMatch(SarifResult::isAccepted),
                hasChanges(result) || FIX.matcher(text(result, "/message/text")).find());
    }

    Draft draft(@Nullable ScannerType type, SarifRule rule, SarifPaths paths) {
        String uri = paths.uri(artifact);
        boolean web = type == ScannerType.DAST || type == ScannerType.API_FUZZING;
        String path = web && !uri.isEmpty() ? Texts.first(Places.urlPath(uri), "/") : paths.relative(uri);
        // Most titles quote nothing, and are then shared by all results of their rule.
        boolean quotes = !quoted.isEmpty() && rule.identifiers().stream().anyMatch(id -> id.contains(quoted));
        return new Draft(
                type,
                identity.key(type, rule, path),
                rated.or(rule::rated).or(this::level).or(rule::level).orElse(Severity.MEDIUM),
                Texts.cleanWithout(quoted, rule.title(), Texts.MAX_NAME),
                Texts.clean(path, Texts.MAX_PATH),
                web ? null : line,
                quotes ? Texts.identifiers(quoted, rule.identifiers().stream()) : rule.identifiers(),
                suppressed,
                false,
                fixAvailable || rule.fixAvailable());
    }

    private static boolean isAccepted(JsonNode suppression) {
        return suppression.isObject()
                && (!suppression.hasNonNull("status")
                        || text(suppression, "/status").equals("accepted"));
    }

    private static boolean hasChanges(JsonNode result) {
        return result.path("fixes")
                .valueStream()
                .flatMap(fix -> fix.path("artifactChanges").valueStream())
                .anyMatch(JsonNode::isObject);
    }
}
