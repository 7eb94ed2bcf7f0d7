package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * What is kept of one entry of {@code vulnerabilities}. Whatever can hold a secret is kept only as a digest.
 *
 * @param subject a digest of the rule, the place and all else that tells findings apart
 * @param signature a digest of the scanner's own way to follow moved code, or empty
 * @param snippet a digest of the code or the secret, or empty
 * @param references digests of the ids by which a remediation can name it
 */
record GitLabFinding(
        Severity severity,
        String name,
        String message,
        String path,
        @Nullable Integer line,
        List<String> identifiers,
        boolean falsePositive,
        boolean hasSolution,
        String subject,
        String signature,
        String snippet,
        List<String> references) {

    static final Set<String> KEYS = Set.of(("id cve category name message description severity solution scanner flags"
                    + " identifiers type value raw_source_code_extract tracking items signatures algorithm location file"
                    + " start_line dependency package image default_branch_image method path param crash_type crash_state")
            .split(" "));

    static GitLabFinding of(JsonNode entry) {
        GitLabLocation location = GitLabLocation.of(entry.path("location"));
        String snippet = text(entry, "/raw_source_code_extract");
        Severity severity = Severities.word(text(entry, "/severity")).orElse(Severity.UNKNOWN);
        boolean falsePositive = entry.path("flags")
                .valueStream()
                .anyMatch(flag -> text(flag, "/type").equals("flagged-as-likely-false-positive"));
        String solution = text(entry, "/solution");
        // With only a file to go by, the description is all that names the package, as in vet's reports.
        String subject = Fingerprints.digest(
                rule(entry), location.identity(), location.precise() ? "" : text(entry, "/description"));
        return new GitLabFinding(
                severity,
                Texts.cleanWithout(snippet, text(entry, "/name"), Texts.MAX_NAME),
                Texts.cleanWithout(snippet, text(entry, "/message"), Texts.MAX_NAME),
                Texts.clean(location.path(), Texts.MAX_PATH),
                location.line(),
                Texts.identifiers(
                        snippet, entry.path("identifiers").valueStream().map(GitLabFinding::label)),
                falsePositive,
                !solution.isEmpty() && !solution.equalsIgnoreCase("No solution provided"),
                subject,
                signature(entry),
                Fingerprints.ofText(snippet),
                references(entry));
    }

    static List<String> references(JsonNode entry) {
        return Stream.of("/id", "/cve")
                .filter(key -> !text(entry, key).isEmpty())
                .map(key -> Fingerprints.digest(key, text(entry, key)))
                .toList();
    }

    /** @param own the type that the report gives, which the uploader may have overruled */
    Draft draft(@Nullable ScannerType type, @Nullable ScannerType own, Set<String> remedied) {
        // Another secret in the same place is another leak, whatever the signature says.
        boolean bySnippet = signature.isEmpty() || (type == ScannerType.SECRET_DETECTION && !snippet.isEmpty());
        String title = Texts.first(
                name, mayQuote(type) || mayQuote(own) ? "" : message, identifiers.isEmpty() ? "" : identifiers.get(0));
        return new Draft(
                type,
                subject + (bySnippet ? snippet : signature),
                severity,
                title,
                path,
                line,
                identifiers,
                false,
                falsePositive,
                hasSolution || references.stream().anyMatch(remedied::contains));
    }

    /** Older reports have only a message, which these scanners may fill with what they found. */
    private static boolean mayQuote(@Nullable ScannerType type) {
        return type == ScannerType.SECRET_DETECTION || type == ScannerType.API_FUZZING;
    }

    /** A weakness class covers many rules, so then the name is needed too. */
    private static String rule(JsonNode entry) {
        String type = text(entry, "/identifiers/0/type").toLowerCase(Locale.ROOT);
        String value = text(entry, "/identifiers/0/value");
        boolean vague = value.isEmpty() || Set.of("cwe", "wasc", "owasp").contains(type);
        String name = text(entry, "/name").isEmpty() ? text(entry, "/message") : text(entry, "/name");
        return Fingerprints.digest(type, value, vague ? text(entry, "/identifiers/0/name") : "", vague ? name : "");
    }

    /** Checkmarx writes "NA" on every finding, and the algorithms "hash" and "location" change with the line. */
    private static String signature(JsonNode entry) {
        return entry.at("/tracking/items/0/signatures")
                .valueStream()
                .filter(signature -> text(signature, "/algorithm").matches("scope_offset.*|rule_value"))
                .filter(signature -> !text(signature, "/value").matches("|NA"))
                .max(Comparator.comparing(signature -> text(signature, "/algorithm")))
                .map(signature -> Fingerprints.digest(text(signature, "/algorithm"), text(signature, "/value")))
                .orElse("");
    }

    private static String label(JsonNode identifier) {
        String type = text(identifier, "/type");
        String value = text(identifier, "/value");
        if (type.equalsIgnoreCase("cwe") && value.matches("\\d+")) {
            return "CWE-" + value;
        }
        String name = text(identifier, "/name");
        return name.isEmpty() || (type.equalsIgnoreCase("cve") && !value.isEmpty()) ? value : name;
    }
}
