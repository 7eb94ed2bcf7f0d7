package dev.countersign.engine.licenses;

import dev.countersign.engine.BranchPattern;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What a policy lists: one licence or expression, {@code X-2.0+} with its later versions, or {@code LicenseRef-*}. */
public final class LicenseEntry {
    private final String text;
    private final LicenseExpression license;
    private final Optional<LicenseVersion> earliest;

    public LicenseEntry(String text) {
        this.text = LicenseNames.fold(text);
        this.license = LicenseExpression.parse(text);
        this.earliest = this.text.endsWith("+") ? LicenseVersion.of(license) : Optional.empty();
    }

    /** False when it can match only the very same text, which a slip of the pen would explain. */
    public boolean isRecognized() {
        return license.isRecognized() || license.isUnknown() || isWildcard();
    }

    /** Whether it stands for this licence beyond doubt, as a permission must. */
    public boolean covers(LicenseExpression found) {
        if (found.equals(license)) {
            return true;
        }
        if (found instanceof LicenseExpression.With with) {
            return covers(with.license());
        }
        if (isWildcard()) {
            return found instanceof LicenseExpression.Id custom
                    && LicenseNames.isReference(custom.id())
                    && BranchPattern.matches(
                            text, custom.id().substring(custom.id().indexOf(':') + 1));
        }
        return isLater(found, false);
    }

    /** Whether it may stand for this licence, which is enough for a denial. */
    public boolean mayCover(LicenseExpression found) {
        if (covers(found) || isLater(found, true)) {
            return true;
        }
        if (found instanceof LicenseExpression.With with) {
            return mayCover(with.license());
        }
        // "GPL-3.0" says neither "only" nor "or later".
        return license instanceof LicenseExpression.Id listed
                && listed.id().endsWith(SpdxList.ONLY)
                && !text.contains("only")
                && found.equals(new LicenseExpression.Id(listed.id().replace(SpdxList.ONLY, SpdxList.OR_LATER)));
    }

    /** The licence itself, and the listed ones that its free name mentions. A denial of any of them holds. */
    public static List<LicenseExpression> readingsOf(LicenseExpression found) {
        LicenseExpression bare = found instanceof LicenseExpression.With with ? with.license() : found;
        List<LicenseExpression> mentioned =
                bare instanceof LicenseExpression.Name name ? LicenseNames.mentionedIn(name) : List.of();
        return Stream.concat(Stream.of(found), mentioned.stream()).toList();
    }

    private boolean isWildcard() {
        return text.startsWith("licenseref-") && text.endsWith("*");
    }

    private boolean isLater(LicenseExpression found, boolean anyVariant) {
        return earliest.flatMap(first -> LicenseVersion.of(found)
                        .filter(version -> version.isAtLeast(first)
                                && (anyVariant || version.variant().equals(first.variant()))))
                .isPresent();
    }
}
