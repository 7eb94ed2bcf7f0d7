package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.ScannerType;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What tells a SARIF result from others of its rule and path. Each part is a digest, or empty.
 *
 * @param request the HTTP method and the names of the parameters
 * @param wording the message without its numbers, for a result that names no rule
 */
record SarifIdentity(String dependency, String fingerprint, String snippet, String request, String wording) {
    // The messages of Trivy, osv-scanner, Grype and Snyk.
    private static final Pattern PACKAGE = Pattern.compile(
            "(?m)^Package: (\\S++)|^Package '([^'\\s]++)'| package: ([^,\\s]++), version|introduces a vulnerable (\\S++) package");
    // Gitleaks describes the commit here, and CodeQL adds a column.
    private static final Pattern UNSTABLE_KEY =
            Pattern.compile("(?i)commit.*|author|email|date|.*(?:column|startLine|endLine|lineNumber).*");
    private static final Pattern PLACEHOLDER =
            Pattern.compile("(?i)|requires login|n/?a|none|null|undefined|unknown|:SKIP:");
    // The tool's own occurrence number goes by line alone, and would hand an old number to a newcomer.
    private static final Pattern OCCURRENCE = Pattern.compile("(?<=\\p{XDigit}{8})[:_]\\d{1,6}$");
    private static final String LINE_HASH = "primaryLocationLineHash";
    private static final Pattern PARAMETER = Pattern.compile("[?&]([^?&=#]++)=");
    private static final Pattern DIGITS = Pattern.compile("\\d+");
    private static final Pattern IMAGE_VERSION =
            Pattern.compile("@sha256:\\p{XDigit}++|:[\\w.-]++(?=$|//|@| \\()| \\([^()]*+\\)$");

    static SarifIdentity of(JsonNode result, String uri, String snippet) {
        String message = text(result, "/message/text");
        return new SarifIdentity(
                Fingerprints.ofText(dependency(result, message)),
                Fingerprints.ofText(fingerprint(result)),
                Fingerprints.ofText(snippet),
                Fingerprints.ofText(request(result.path("webRequest"), uri)),
                SarifTool.Reference.of(result).id().isEmpty()
                        ? Fingerprints.ofText(DIGITS.matcher(message).replaceAll(""))
                        : "");
    }

    String key(@Nullable ScannerType type, SarifRule rule, String path) {
        boolean image = type == ScannerType.CONTAINER_SCANNING;
        boolean packaged = image || type == ScannerType.DEPENDENCY_SCANNING;
        String detail;
        if (type == ScannerType.DAST || type == ScannerType.API_FUZZING) {
            detail = request;
        } else if (packaged && (!dependency.isEmpty() || rule.namesPackage())) {
            // The fingerprint of a package covers its version and its image layer.
            detail = "";
        } else if (type == ScannerType.SECRET_DETECTION) {
            // Another secret in the same place is another leak, whatever the fingerprint says.
            detail = fingerprint + snippet;
        } else {
            detail = Texts.first(fingerprint, snippet);
        }
        return Fingerprints.digest(
                rule.id().isEmpty() ? wording : rule.key(),
                image ? IMAGE_VERSION.matcher(path).replaceAll("") : path,
                dependency,
                detail);
    }

    private static String dependency(JsonNode result, String message) {
        Matcher found = PACKAGE.matcher(message);
        if (found.find()) {
            return Packages.unversioned(IntStream.rangeClosed(1, found.groupCount())
                    .mapToObj(found::group)
                    .filter(Objects::nonNull)
                    .collect(Collectors.joining()));
        }
        String logical = text(result, "/locations/0/logicalLocations/0/fullyQualifiedName");
        return logical.startsWith("pkg:") ? Packages.unversioned(logical) : "";
    }

    /** Each whole fingerprint identifies the result by itself, while partial ones do so together. */
    private static String fingerprint(JsonNode result) {
        Map<String, String> whole = usable(result.path("fingerprints"));
        if (!whole.isEmpty()) {
            return whole.values().iterator().next();
        }
        Map<String, String> partial = usable(result.path("partialFingerprints"));
        return partial.getOrDefault(LINE_HASH, String.join("|", partial.values()));
    }

    private static Map<String, String> usable(JsonNode fingerprints) {
        Map<String, String> usable = new TreeMap<>();
        for (String key : fingerprints.propertyNames()) {
            String value = text(fingerprints.path(key), "");
            if (!UNSTABLE_KEY.matcher(key).matches()
                    && !PLACEHOLDER.matcher(value).matches()) {
                usable.put(key, OCCURRENCE.matcher(value).replaceFirst(""));
            }
        }
        return usable;
    }

    private static String request(JsonNode request, String uri) {
        Set<String> names = new TreeSet<>(request.path("parameters").propertyNames());
        PARAMETER.matcher(uri).results().forEach(name -> names.add(name.group(1)));
        String method = text(request, "/method").toUpperCase(Locale.ROOT);
        return names.isEmpty() ? method : method + "?" + String.join("&", names);
    }
}
