package dev.countersign.engine.licenses;

import java.util.Set;

/** What a report says of a licence. Spellings of one licence are equal, whatever their case and the order of operands. */
public sealed interface LicenseExpression {
    /** Characters. Longer text is {@link Unreadable}. */
    int LONGEST = 4096;

    /** Never throws. */
    static LicenseExpression parse(String text) {
        return ExpressionParser.parse(text);
    }

    /** Whether it says that no licence is known. */
    default boolean isUnknown() {
        return this instanceof Name free && free.name().equals(LicenseNames.UNKNOWN);
    }

    /** Whether all of it is on the SPDX list or a custom reference. */
    default boolean isRecognized() {
        if (this instanceof Compound compound) {
            return compound.operands().stream().allMatch(LicenseExpression::isRecognized);
        }
        return this instanceof Id
                || (this instanceof With with && with.license().isRecognized());
    }

    /** A licence of the SPDX list by its current id, or a {@code LicenseRef-}. */
    record Id(String id) implements LicenseExpression {}

    /** A licence under a name that is not on the list. */
    record Name(String name) implements LicenseExpression {}

    record With(LicenseExpression license, String exception) implements LicenseExpression {}

    /** {@code OR} when it is a choice, else {@code AND}. */
    record Compound(boolean isChoice, Set<LicenseExpression> operands) implements LicenseExpression {}

    /** Meant as an expression, but malformed or too large. */
    record Unreadable(String text) implements LicenseExpression {}
}
