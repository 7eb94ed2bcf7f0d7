package dev.countersign.engine.gitlab;

import dev.countersign.engine.Scans;
import java.util.Objects;

/** Package URLs, in one spelling for policies and reports. */
final class Purls {
    private Purls() {}

    /** The standard escapes the "@" of an npm scope, and people do not. */
    static String plain(String purl) {
        return purl.replace("%40", "@");
    }

    /** With its version, so that a prefix which ends in "@" finds it. Empty when the component has none. */
    static String of(Scans.Dependency component) {
        if (component.purl() == null) {
            return "";
        }
        String purl = plain(component.purl());
        int end = 0;
        while (end < purl.length() && purl.charAt(end) != '?' && purl.charAt(end) != '#') {
            end++;
        }
        boolean hasVersion = purl.lastIndexOf('@', end) > purl.lastIndexOf('/', end);
        return hasVersion
                ? purl
                : purl.substring(0, end) + "@" + Objects.requireNonNullElse(component.version(), "")
                        + purl.substring(end);
    }

    /** Whether it is this package, release or namespace, and not one whose name merely starts the same. */
    static boolean isWithin(String purl, String named) {
        return purl.startsWith(named)
                && (purl.length() == named.length()
                        || named.endsWith("@")
                        || named.endsWith("/")
                        || "@?#".indexOf(purl.charAt(named.length())) >= 0);
    }
}
