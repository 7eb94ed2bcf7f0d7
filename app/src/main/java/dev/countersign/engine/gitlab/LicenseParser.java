package dev.countersign.engine.gitlab;

import dev.countersign.engine.Wording;
import dev.countersign.engine.licenses.LicenseEntry;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the keys of a {@code license_finding} rule. */
final class LicenseParser {
    private static final int MOST_LICENSES = 1_000;
    private static final int MOST_OVERRIDES = 500;

    enum StateName {
        NEWLY_DETECTED,
        DETECTED
    }

    private LicenseParser() {}

    static LicenseCondition parse(YamlFields rule) {
        rule.requireOneOf("license_types", "licenses");
        List<StateName> states = entries(rule.required("license_states"), Integer.MAX_VALUE).stream()
                .flatMap(state -> state.choice(StateName.class).stream())
                .toList();
        Optional<Boolean> inclusion = inclusion(rule);
        LicenseList listForm = new LicenseList(inclusion.orElse(true), types(rule.get("license_types")));
        return new LicenseCondition(
                rule.get("licenses").isPresent()
                        ? objectForm(rule.get("licenses").fields())
                        : listForm,
                entries(rule.get("license_overrides"), MOST_OVERRIDES).stream()
                        .map(entry -> override(entry.fields()))
                        .toList(),
                states.contains(StateName.NEWLY_DETECTED),
                states.contains(StateName.DETECTED));
    }

    private static Optional<Boolean> inclusion(YamlFields rule) {
        YamlValue current = rule.get("match_on_inclusion_license");
        YamlValue older = rule.get("match_on_inclusion");
        older.warn("is an older spelling. Write \"match_on_inclusion_license\".");
        if (older.flag().isPresent() && current.flag().isPresent() && older.isOn() != current.isOn()) {
            older.error("contradicts \"match_on_inclusion_license\". Remove it.");
        }
        if (rule.get("licenses").isPresent()) {
            Stream.of(current, older).forEach(key -> key.warn("is ignored beside \"licenses\"."));
        } else if (rule.get("license_types").isPresent() && !current.isPresent() && !older.isPresent()) {
            rule.error(
                    "needs the key \"match_on_inclusion_license\": true to deny the listed licences, false to allow only them.");
        }
        return current.flag().or(older::flag);
    }

    private static List<LicenseList.Listing> types(YamlValue value) {
        Set<String> seen = new HashSet<>();
        List<LicenseList.Listing> listings = new ArrayList<>();
        for (YamlValue entry : entries(value, MOST_LICENSES)) {
            entry.text()
                    .filter(name -> !seen.add(name))
                    .ifPresent(name -> entry.error("repeats " + Wording.quote(name) + ". Keep one of the two."));
            listings.add(new LicenseList.Listing(new LicenseEntry(license(entry)), List.of()));
        }
        return listings;
    }

    private static LicenseList objectForm(YamlFields licenses) {
        licenses.requireOneOf("allowed", "denied");
        List<LicenseList.Listing> listings = Stream.of("allowed", "denied")
                .flatMap(key -> entries(licenses.get(key), MOST_LICENSES).stream())
                .map(entry -> listing(entry.fields()))
                .toList();
        licenses.refuseOthers();
        return new LicenseList(licenses.get("denied").isPresent(), listings);
    }

    private static LicenseList.Listing listing(YamlFields entry) {
        YamlFields packages = entry.get("packages").fields();
        YamlFields excluding = packages.get("excluding").fields();
        LicenseList.Listing listing = new LicenseList.Listing(
                new LicenseEntry(license(entry.required("name"))),
                excluding.get("purls").items().stream().map(LicenseParser::purl).toList());
        List.of(entry, packages, excluding).forEach(YamlFields::refuseOthers);
        return listing;
    }

    private static LicenseOverride override(YamlFields entry) {
        LicenseOverride override = new LicenseOverride(
                purl(entry.required("purl")),
                license(entry.required("license")),
                entry.get("mode").choice(LicenseOverride.Mode.class).orElse(LicenseOverride.Mode.PATCH));
        entry.refuseOthers();
        return override;
    }

    /** A misspelt name on a deny list would deny nothing, so it gets a warning. */
    private static String license(YamlValue value) {
        String name = PolicyParser.name(value);
        if (!name.isBlank() && !new LicenseEntry(name).isRecognized()) {
            value.warn(
                    "is " + Wording.quote(name)
                            + ", which is no SPDX id or name, and matches only that very text. See https://spdx.org/licenses/.");
        }
        return name;
    }

    private static String purl(YamlValue value) {
        String purl = value.name().orElse("");
        if (!purl.isBlank() && !purl.startsWith("pkg:")) {
            value.warn(
                    "is " + Wording.quote(purl) + ", which is no package URL. Write one such as \"pkg:npm/lodash@\".");
        }
        return Purls.plain(purl);
    }

    private static List<YamlValue> entries(YamlValue list, int most) {
        List<YamlValue> entries = list.items();
        if (list.isEmptyList()) {
            list.error("must not be empty.");
        }
        if (entries.size() > most) {
            entries.get(most).error("is past the limit of " + most + " entries.");
        }
        return entries;
    }
}
