package dev.countersign.platform;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Checks on text from callers. Each returns what to store, or refuses with the field's name. */
public final class Inputs {
    private static final int MAX_NAME = 255;
    private static final int MAX_NAMES = 100;
    private static final int MAX_DESCRIPTION = 2000;
    private static final int MAX_QUOTED = 80;
    private static final int MAX_STEM = 90;
    private static final int DATE_LENGTH = "2027-03-01".length();
    private static final int LAST_YEAR = 9999;
    private static final Pattern PATH = Pattern.compile("[A-Za-z0-9_.][A-Za-z0-9_.-]{0,99}");
    private static final Pattern SHA = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,63}");
    private static final Pattern NOT_IN_BRANCH = Pattern.compile("[\\p{Cntrl} ~^:?\\[\\\\]|\\.\\.|//|^/|/$");

    private Inputs() {}

    /** One line of text for people to read. */
    public static String name(String field, String value) {
        if (value.isBlank() || value.length() > MAX_NAME || value.chars().anyMatch(Character::isISOControl)) {
            throw RefusalException.invalid(field + " must be one line of 1 to " + MAX_NAME + " characters.");
        }
        return value.strip();
    }

    /** A short list of such lines, without repeats. */
    public static List<String> names(String field, List<String> values) {
        if (values.size() > MAX_NAMES) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED, field + " may have at most " + MAX_NAMES + " entries.");
        }
        return values.stream()
                .map(value -> name("Each entry of " + field, value))
                .distinct()
                .toList();
    }

    public static String description(String value) {
        return text("description", value, MAX_DESCRIPTION);
    }

    public static String text(String field, String value, int maxLength) {
        if (value.length() > maxLength) {
            throw RefusalException.invalid(field + " is longer than " + maxLength + " characters.");
        }
        return value;
    }

    /** A slug, a username or one step of a full path. */
    public static String path(String field, String value) {
        if (!isPath(value)) {
            throw RefusalException.invalid(field + " " + quote(value)
                    + " must be 1 to 100 letters, digits, '_', '.' or '-', not start with '-', and not be dots alone.");
        }
        return value;
    }

    /** A path as close as can be to a name from a host, with a number added if that is taken. */
    public static String freePath(String name, Predicate<String> taken) {
        String safe = name.replaceAll("[^A-Za-z0-9_.-]", "_");
        String wanted = isPath(safe) ? safe : "_" + safe.substring(0, Math.min(safe.length(), MAX_STEM));
        String candidate = wanted;
        for (int suffix = 2; taken.test(candidate); suffix++) {
            candidate = wanted.substring(0, Math.min(wanted.length(), MAX_STEM)) + "-" + suffix;
        }
        return candidate;
    }

    private static boolean isPath(String value) {
        return PATH.matcher(value).matches() && !value.chars().allMatch(c -> c == '.');
    }

    /** A commit id, in lower case. We only ever compare it, so its length is the host's affair. */
    public static String sha(String field, String value) {
        if (!SHA.matcher(value).matches()) {
            throw RefusalException.invalid(
                    field + " " + quote(value) + " must be a commit id of at most 64 letters and digits.");
        }
        return value.toLowerCase(Locale.ROOT);
    }

    public static String branch(String field, String value) {
        if (value.contains("*")) {
            throw RefusalException.invalid(field + " " + quote(value) + " must be one branch, not a pattern.");
        }
        return branchPattern(field, value);
    }

    /** Hooks and CI are handed full refs. Read as a branch's name, one would match no rule. */
    public static String branchName(String nameOrRef) {
        return branch("branch", nameOrRef.replaceFirst("^refs/heads/", ""));
    }

    /** A branch name in which {@code *} stands for any run of characters. */
    public static String branchPattern(String field, String value) {
        if (value.isEmpty()
                || value.length() > MAX_NAME
                || NOT_IN_BRANCH.matcher(value).find()) {
            throw RefusalException.invalid(field + " " + quote(value) + " is not a valid Git branch name.");
        }
        return value;
    }

    /** A time as in RFC 3339, or a date, which stands for its start in UTC. */
    public static Optional<Instant> time(String text) {
        try {
            return Optional.of(
                            text.length() <= DATE_LENGTH
                                    ? LocalDate.parse(text).atStartOfDay().atOffset(ZoneOffset.UTC)
                                    : OffsetDateTime.parse(text))
                    .filter(time -> time.getYear() >= 1 && time.getYear() <= LAST_YEAR)
                    .map(OffsetDateTime::toInstant);
        } catch (DateTimeParseException e) {
            return Optional.empty();
        }
    }

    /** The caller's own text, short enough for a message. */
    public static String quote(String value) {
        return "\"" + (value.length() > MAX_QUOTED ? value.substring(0, MAX_QUOTED) + "..." : value) + "\"";
    }

    /** Text from a host, without the one character that PostgreSQL cannot store. */
    public static String storable(String value) {
        return value.replace('\0', '\uFFFD');
    }
}
