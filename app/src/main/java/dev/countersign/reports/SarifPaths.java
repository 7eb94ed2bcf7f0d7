package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;
import static dev.countersign.reports.ReportReader.tooLarge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** Turns the locations of a run into paths within the checkout. */
final class SarifPaths {
    private static final Set<String> KEYS = Set.of("location", "uri", "uriBaseId");
    private static final Pattern ABSOLUTE = Pattern.compile("[/\\\\]|[A-Za-z][A-Za-z0-9+.-]*+:[/\\\\]");
    private static final int MAX_ARTIFACTS = 1_000_000;
    private static final int MAX_BASES = 1_000;
    private static final int MAX_CHAIN = 8;
    private static final int MAX_SHARED_URI = 4_096;

    /** @param index into the run's artifacts, or -1 */
    record Artifact(String uri, String base, int index) {
        static Artifact of(JsonNode location) {
            return new Artifact(
                    text(location, "/uri"), text(location, "/uriBaseId"), Excerpt.index(location, "/index"));
        }
    }

    private final Map<String, Artifact> bases = new HashMap<>();
    private final List<Artifact> artifacts = new ArrayList<>();
    private final Set<String> roots = new HashSet<>();
    private final Tally artifactCount = new Tally("artifacts in one run", MAX_ARTIFACTS);
    private final Tally baseCount = new Tally("base paths in one run", MAX_BASES);

    void readBases(JsonParser parser) {
        Excerpt.requireObject("originalUriBaseIds", parser);
        Excerpt.fields(parser, id -> {
            Artifact base = shared(Excerpt.read(parser, KEYS));
            bases.put(id, base);
            addRoot(base.uri());
        });
    }

    void readArtifacts(JsonParser parser) {
        Excerpt.each("artifacts", parser, () -> {
            artifactCount.add(1);
            artifacts.add(shared(Excerpt.read(parser, KEYS).path("location")));
        });
    }

    /** A folder that may be the checkout. */
    void addRoot(String uri) {
        if (isAbsolute(uri) && roots.add(folder(plain(uri)))) {
            baseCount.add(1);
        }
    }

    /** The location's URI, under every base that is itself relative. An absolute base is the checkout. */
    String uri(Artifact location) {
        boolean listed = location.uri().isEmpty() && location.index() >= 0 && location.index() < artifacts.size();
        Artifact artifact = listed ? artifacts.get(location.index()) : location;
        String uri = artifact.uri();
        Artifact base = uri.isEmpty() || isAbsolute(uri) ? null : bases.get(artifact.base());
        for (int i = 0; base != null && !isAbsolute(base.uri()) && i < MAX_CHAIN; i++) {
            uri = folder(base.uri()) + uri;
            base = bases.get(base.base());
        }
        return uri;
    }

    String relative(String uri) {
        String path = plain(uri);
        if (!isAbsolute(uri)) {
            return path;
        }
        return path.substring(roots.stream()
                .filter(root -> path.regionMatches(true, 0, root, 0, root.length()))
                .mapToInt(String::length)
                .max()
                .orElse(0));
    }

    /** Any number of results can point to it, so its length multiplies. */
    private static Artifact shared(JsonNode location) {
        Artifact artifact = Artifact.of(location);
        if (artifact.uri().length() > MAX_SHARED_URI) {
            throw tooLarge("A path in the report is longer than the limit of " + MAX_SHARED_URI + " characters.");
        }
        return artifact;
    }

    private static String plain(String uri) {
        return Places.decode(Places.file(Places.isUrl(uri) ? uri : Places.before("?", uri)))
                .replace('\\', '/');
    }

    private static String folder(String path) {
        return path.isEmpty() || path.endsWith("/") ? path : path + "/";
    }

    private static boolean isAbsolute(String uri) {
        return ABSOLUTE.matcher(uri).lookingAt();
    }
}
