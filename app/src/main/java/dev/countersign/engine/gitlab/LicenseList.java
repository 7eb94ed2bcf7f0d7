package dev.countersign.engine.gitlab;

import dev.countersign.engine.licenses.LicenseEntry;
import dev.countersign.engine.licenses.LicenseExpression;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;

/** A rule's allow list or deny list, in whichever form it was written. */
record LicenseList(boolean denies, List<Listing> listings) {

    /** An excluded package, given by the start of its purl, is spared a denial or loses a permission. */
    record Listing(LicenseEntry entry, List<String> excluded) {
        boolean excludes(String purl) {
            return excluded.stream().anyMatch(purl::startsWith);
        }
    }

    /** Tests a licence on the package with a purl. It remembers its look-ups, so it is for one evaluation. */
    BiPredicate<LicenseExpression, String> acceptance() {
        Map<LicenseExpression, List<Listing>> known = new HashMap<>();
        return (license, purl) -> accepts(license, purl, known);
    }

    private boolean accepts(LicenseExpression license, String purl, Map<LicenseExpression, List<Listing>> known) {
        List<Listing> listed = known.computeIfAbsent(license, this::listingsOf);
        if (denies && listed.stream().anyMatch(listing -> !listing.excludes(purl))) {
            return false;
        }
        if (!denies && !listed.isEmpty()) {
            return listed.stream().noneMatch(listing -> listing.excludes(purl));
        }
        if (license instanceof LicenseExpression.Compound compound) {
            List<LicenseExpression> accepted = compound.operands().stream()
                    .filter(operand -> accepts(operand, purl, known))
                    .toList();
            // A word that is no known licence is on no deny list, yet offers no way out: "GPL-3.0 OR later".
            return accepted.size() == compound.operands().size()
                    || (compound.isChoice()
                            && accepted.stream().anyMatch(operand -> !denies || operand.isRecognized()));
        }
        return denies && !(license instanceof LicenseExpression.Unreadable);
    }

    private List<Listing> listingsOf(LicenseExpression license) {
        if (!denies) {
            return listings.stream()
                    .filter(listing -> listing.entry().covers(license))
                    .toList();
        }
        List<LicenseExpression> readings = LicenseEntry.readingsOf(license);
        return listings.stream()
                .filter(listing -> readings.stream().anyMatch(listing.entry()::mayCover))
                .toList();
    }
}
