package dev.countersign.reports;

import static dev.countersign.reports.ReportReader.tooLarge;

import dev.countersign.engine.Scans.Dependency;
import java.util.List;
import java.util.stream.Stream;

/** Names and licences of packages, whatever the format. */
final class Packages {
    static final int MAX_DETAILS = 1_000_000;
    private static final int MAX_EXPRESSION = 50_000;

    private Packages() {}

    static Dependency dependency(String group, String name, String version, String purl, List<String> licenses) {
        return new Dependency(
                Texts.clean(name(group, name, purl), Texts.MAX_PATH),
                version.isEmpty() ? null : Texts.clean(version, Texts.MAX_NAME),
                purl.isEmpty() ? null : Texts.clean(purl, Texts.MAX_PATH),
                licenses);
    }

    /** Many tools name the group only in the package URL. */
    static String name(String group, String name, String purl) {
        String path = purl.startsWith("pkg:") ? unversioned(purl) : "";
        int slash = path.lastIndexOf('/');
        String space = group.isEmpty() ? path.substring(0, Math.max(slash, 0)) : group;
        String own = Texts.first(name, path.substring(slash + 1), "unknown");
        boolean included = Stream.of("/", ":")
                .anyMatch(separator -> own.regionMatches(true, 0, space + separator, 0, space.length() + 1));
        return space.isEmpty() || included ? own : space + "/" + own;
    }

    /** The namespace and name in a package URL or in {@code name@version}. */
    static String unversioned(String reference) {
        String bare = Places.before("?#", reference);
        boolean purl = bare.startsWith("pkg:");
        String path = purl ? bare.substring(bare.indexOf('/') + 1) : bare;
        int at = path.lastIndexOf('@');
        // An npm scope starts with the same sign.
        String name = at > 0 && path.charAt(at - 1) != '/' ? path.substring(0, at) : path;
        return purl ? Places.decode(name) : name;
    }

    static boolean isLicense(String license) {
        return !license.isEmpty() && !license.equalsIgnoreCase("NOASSERTION") && !license.equalsIgnoreCase("NONE");
    }

    /** An expression is never cut, since the part cut off could be the denied licence. */
    static String expression(String expression) {
        if (expression.length() > MAX_EXPRESSION) {
            throw tooLarge("A licence expression is longer than the limit of " + MAX_EXPRESSION + " characters.");
        }
        return Texts.clean(expression, MAX_EXPRESSION);
    }
}
