package dev.countersign.engine.gitlab;

import dev.countersign.engine.Scans;
import dev.countersign.engine.Violation;
import dev.countersign.engine.Wording;
import dev.countersign.engine.licenses.LicenseExpression;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One licence of one component, after overrides.
 *
 * @param spelling as the report or the override has it
 */
record LicenseUse(String component, String purl, String spelling, LicenseExpression license) {
    private static final String UNKNOWN = "unknown";

    /** What is accepted once it is merged. The version plays no part. */
    record Pair(String component, LicenseExpression license) {}

    /** The map keeps the licences that have been parsed, since most repeat. */
    static List<LicenseUse> of(
            Scans.@Nullable Side side, List<LicenseOverride> overrides, Map<String, LicenseExpression> parsed) {
        List<LicenseUse> uses = new ArrayList<>();

        for (Scans.Dependency component : side == null ? List.<Scans.Dependency>of() : side.components()) {
            String purl = Purls.of(component);
            for (String reported : component.licenses().isEmpty() ? List.of(UNKNOWN) : component.licenses()) {
                boolean unknown = parsed.computeIfAbsent(reported, LicenseExpression::parse)
                        .isUnknown();
                String spelling =
                        LicenseOverride.find(overrides, purl, unknown).orElse(reported.isBlank() ? UNKNOWN : reported);
                uses.add(new LicenseUse(
                        component.name(), purl, spelling, parsed.computeIfAbsent(spelling, LicenseExpression::parse)));
            }
        }
        return uses;
    }

    Pair pair() {
        return new Pair(component, license);
    }

    Violation violation() {
        // Still too long to read, so that it is explained as such.
        String shown = Wording.shorten(spelling, LicenseExpression.LONGEST);
        return new Violation(Violation.Kind.LICENSE, component + ":" + shown, null, component, shown, List.of());
    }
}
