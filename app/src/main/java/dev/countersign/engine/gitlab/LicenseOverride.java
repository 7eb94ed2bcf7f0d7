package dev.countersign.engine.gitlab;

import java.util.List;
import java.util.Optional;

/** An entry of {@code license_overrides}: the policy's word on a package's licence, against the report's. */
record LicenseOverride(String purl, String license, Mode mode) {

    enum Mode {
        PATCH,
        OVERWRITE
    }

    /** Of the overrides that apply, the one with the longest purl wins, and then the first. */
    static Optional<String> find(List<LicenseOverride> overrides, String purl, boolean licenseIsUnknown) {
        if (overrides.isEmpty()) {
            return Optional.empty();
        }
        return overrides.stream()
                .filter(each -> (licenseIsUnknown || each.mode == Mode.OVERWRITE) && Purls.isWithin(purl, each.purl))
                .reduce((kept, next) -> next.purl.length() > kept.purl.length() ? next : kept)
                .map(LicenseOverride::license);
    }
}
