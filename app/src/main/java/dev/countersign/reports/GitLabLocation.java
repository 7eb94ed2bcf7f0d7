package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/**
 * Where a finding is: in a file, an image or at a URL.
 *
 * @param identity a digest of what stays the same from one commit to the next: no line, version, tag or host
 * @param precise whether it says more than a file or an image
 */
record GitLabLocation(String path, @Nullable Integer line, String identity, boolean precise) {
    static GitLabLocation of(JsonNode location) {
        String file = Places.file(text(location, "/file"));
        String image = Texts.withoutUrlSecrets(text(location, "/image"));
        String url = Places.urlPath(text(location, "/path"));
        String dependency = text(location, "/dependency/package/name");
        String crash = text(location, "/crash_state");
        Integer line = Places.line(text(location, "/start_line"));
        // A branch's image often has a name of its own; the report then names the default branch's too.
        String baseImage = text(location, "/default_branch_image");
        String identity = Fingerprints.digest(
                file,
                Places.imageName(baseImage.isEmpty() ? image : baseImage),
                dependency,
                file.isEmpty() ? text(location, "/method") : "",
                url,
                text(location, "/param"),
                text(location, "/crash_type"),
                crash);
        String path = !file.isEmpty() ? file : !image.isEmpty() ? image : url;
        return new GitLabLocation(path, line, identity, line != null || !(dependency + url + crash).isEmpty());
    }
}
