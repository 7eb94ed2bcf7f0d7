package dev.countersign.reports;

import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Files, images and URLs without what changes between two scans or can hold a secret. */
final class Places {
    private static final Pattern URL = Pattern.compile("(?i)(?!file:)[a-z][a-z0-9+.-]++://");
    private static final Pattern ORIGIN = Pattern.compile("^(?:[A-Za-z][A-Za-z0-9+.-]*+:)?//[^/?#]*");
    private static final Pattern FILE_START = Pattern.compile("(?i)^(?:file:(?://localhost(?=/))?)?(?:\\.?/)*+");
    private static final Pattern LINE = Pattern.compile("[1-9]\\d{0,8}");

    private Places() {}

    static boolean isUrl(String place) {
        return URL.matcher(place).lookingAt();
    }

    static String file(String path) {
        return FILE_START
                .matcher(isUrl(path) ? urlPath(path) : path.replace('\\', '/'))
                .replaceFirst("");
    }

    /** Credentials, queries and path parameters carry tokens and session ids. */
    static String urlPath(String url) {
        return before("?#;", ORIGIN.matcher(url).replaceFirst(""));
    }

    /** Without digest, tag, or the system's name that Trivy appends. */
    static String imageName(String image) {
        String name = before("@ ", image);
        int colon = name.lastIndexOf(':');
        return colon > name.lastIndexOf('/') ? name.substring(0, colon) : name;
    }

    static @Nullable Integer line(String number) {
        return LINE.matcher(number).matches() ? Integer.valueOf(number) : null;
    }

    static String decode(String uri) {
        try {
            return URLDecoder.decode(uri.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException notEncoded) {
            // Many tools write a plain path, in which a percent sign is itself.
            return uri;
        }
    }

    static String before(String anyOf, String text) {
        return text.substring(
                0, anyOf.chars().map(text::indexOf).filter(i -> i >= 0).min().orElse(text.length()));
    }
}
