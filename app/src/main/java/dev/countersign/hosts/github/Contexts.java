package dev.countersign.hosts.github;

import dev.countersign.hosts.HostTexts;
import dev.countersign.hosts.StatusContext;
import dev.countersign.platform.Hashes;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * The names of our statuses. GitHub compares them without regard to case, so a name that could be taken for another gets
 * a hash. That follows a space, which no branch's name has.
 */
record Contexts(StatusContext ours) {
    private static final int MAX_NAME = 200;
    private static final int HASH_LENGTH = 16;
    private static final Pattern LOWER_CASE_ASCII = Pattern.compile("[!-~&&[^A-Z]]{1," + MAX_NAME + "}");

    String of(String branch) {
        return ours.of(
                LOWER_CASE_ASCII.matcher(branch).matches()
                        ? branch
                        : storable(HostTexts.shorten(branch, MAX_NAME)) + " "
                                + Hashes.sha256(branch).substring(0, HASH_LENGTH));
    }

    boolean isOurs(String context) {
        String start = ours.of("");
        return context.regionMatches(/* ignoreCase= */ true, 0, start, 0, start.length());
    }

    /** A prefix that differs only in case may be the one that has replaced ours, so its check is not ours to release. */
    boolean hasOurSpelling(String context) {
        return ours.isOurs(context);
    }

    /** The branch as one of ours shows it, which is its name unless that had to be cut or changed. */
    String shownBranch(String context) {
        return ours.subjectOf(context).replaceFirst(" [0-9a-f]{" + HASH_LENGTH + "}$", "");
    }

    /** One of ours as we would spell it, as far as that can be told. */
    String respelled(String context) {
        String subject = ours.subjectOf(context);
        return ours.of(subject.contains(" ") ? subject : subject.toLowerCase(Locale.ROOT));
    }

    /** A status cannot hold characters of four bytes. */
    static String storable(String text) {
        return text.replaceAll("[^\\x{0}-\\x{FFFF}]", "?");
    }
}
