package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Where a finding is: in a file, an image or at a URL.
 *
 * @param identity a digest of what stays the same from one commit to the next: no line, version, tag or host
 * @param precise whether it says more than a file or an image
 */
record GitLabLocation(String path, @Nullable Integer line, String identity, boolean precise) {
    private static final Pattern ORIGIN = Pattern.compile("^[A-Za-z][A-Za-z0-9+.-]*://[^/?#]*");

    static GitLabLocation of(JsonNode location) {
        String file = file(text(location, "/file"));
        String image = text(location, "/image");
        String url = urlPath(text(location, "/path"));
        String dependency = text(location, "/dependency/package/name");
        String crash = text(location, "/crash_state");
        String start = text(location, "/start_line");
        Integer line = start.matches("[1-9]\\d{0,8}") ? Integer.valueOf(start) : null;
        // A branch's image often has a name of its own; the report then names the default branch's too.
        String baseImage = text(location, "/default_branch_image");
        String identity = Fingerprints.digest(
                file,
                imageName(baseImage.isEmpty() ? image : baseImage),
                dependency,
                file.isEmpty() ? text(location, "/method") : "",
                url,
                text(location, "/param"),
                text(location, "/crash_type"),
                crash);
        String path = !file.isEmpty() ? file : !image.isEmpty() ? image : url;
        return new GitLabLocation(path, line, identity, line != null || !(dependency + url + crash).isEmpty());
    }

    private static String file(String path) {
        return path.replace('\\', '/').replaceFirst("^(?:file:)?(?:\\.?/)++", "");
    }

    /** Without digest, tag, or the system's name that Trivy appends. */
    private static String imageName(String image) {
        String name = before("@ ", image);
        int colon = name.lastIndexOf(':');
        return colon > name.lastIndexOf('/') ? name.substring(0, colon) : name;
    }

    /** Credentials, queries and path parameters carry tokens and session ids. */
    private static String urlPath(String url) {
        return before("?#;", ORIGIN.matcher(url).replaceFirst(""));
    }

    private static String before(String anyOf, String text) {
        return text.substring(
                0, anyOf.chars().map(text::indexOf).filter(i -> i >= 0).min().orElse(text.length()));
    }
}
