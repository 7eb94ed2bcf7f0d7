package dev.countersign.engine.licenses;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * An id taken apart: {@code cc-by-3.0-de} is the variant {@code -de} of version 3.0 of {@code cc-by}.
 *
 * @param variant without "only" and "or later"
 */
record LicenseVersion(String family, String number, String variant) {
    /** A version has a dot, so that the 3 of BSD-3-Clause is none. */
    private static final Pattern ID =
            Pattern.compile("([a-z0-9-]+?)-(\\d{1,6}(?:\\.\\d{1,6}){1,3}[a-z]?)(-[a-z0-9-]+)?\\+?");

    static Optional<LicenseVersion> of(LicenseExpression license) {
        String id = license instanceof LicenseExpression.Id listed
                ? listed.id()
                : license instanceof LicenseExpression.Name free ? free.name() : "";
        Matcher parts = ID.matcher(id.replace(SpdxList.ONLY, "").replace(SpdxList.OR_LATER, ""));
        return parts.matches()
                ? Optional.of(new LicenseVersion(
                        parts.group(1), parts.group(2), Objects.requireNonNullElse(parts.group(3), "")))
                : Optional.empty();
    }

    boolean isAtLeast(LicenseVersion other) {
        return family.equals(other.family) && Arrays.compare(places(), other.places()) >= 0;
    }

    /** A closing letter, as in LPPL-1.3c, is one more place. */
    private int[] places() {
        return Stream.of(number.split("\\.|(?=[a-z])", -1))
                .mapToInt(
                        place -> Integer.parseInt(place, Character.isDigit(place.charAt(0)) ? 10 : Character.MAX_RADIX))
                .toArray();
    }
}
