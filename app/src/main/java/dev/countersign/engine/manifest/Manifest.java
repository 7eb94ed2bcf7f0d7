package dev.countersign.engine.manifest;

import static java.util.Objects.requireNonNullElseGet;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlValue;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What was read from {@link #PATH}. One with any error lists nothing.
 *
 * @param listings by the name of each file
 */
public record Manifest(Map<String, Listing> listings, List<Diagnostic> errors, List<Diagnostic> warnings) {
    public static final String FOLDER = ".countersign";
    public static final String PATH = FOLDER + "/manifest.yml";
    public static final Manifest NONE = new Manifest(Map.of(), List.of(), List.of());

    /** Never throws. */
    public static Manifest parse(byte[] bytes, PolicyLimits limits) {
        Diagnostics diagnostics = new Diagnostics();
        Map<String, Listing> listings = new LinkedHashMap<>();
        YamlReader.read(bytes, limits, diagnostics)
                .ifPresent(document -> read(YamlValue.of(document, "The manifest", diagnostics), listings));
        return new Manifest(
                diagnostics.hasErrors() ? Map.of() : Collections.unmodifiableMap(listings),
                diagnostics.errors(),
                diagnostics.warnings());
    }

    /** A file that is not listed applies everywhere, though one in Rego only as an error. */
    public Listing listingOf(String file) {
        return requireNonNullElseGet(listings.get(file), () -> Listing.byDefault(file));
    }

    private static void read(YamlValue root, Map<String, Listing> listings) {
        if (root.is(YamlNode.Kind.NULL)) {
            root.error("is empty. Write \"policies: []\" to list nothing.");
            return;
        }
        YamlFields top = root.fields("the manifest");
        for (YamlValue entry : top.required("policies").items()) {
            Listing listing = Listing.read(entry);
            if (!listing.file().isEmpty() && listings.put(listing.file(), listing) != null) {
                entry.error("lists " + Wording.quote(listing.file()) + " a second time. Keep one of the two.");
            }
        }
        top.refuseOthers();
    }

    /** What it fails to say of a policy with this name and valid text. */
    public Optional<String> omission(String file, String text) {
        Listing listing = listingOf(file);
        if (listing.appliesTo() == null) {
            return Optional.of(PATH + " does not list " + Wording.quote(file)
                    + ". Give it an entry there, with \"applies_to: merge_requests\" or \"applies_to: runs\".");
        }
        if (Listing.isRego(file) && listing.teams() == null && new RegoSource(text).mentions("teams")) {
            return Optional.of(Wording.quote(file) + " reads teams, so its entry in " + PATH
                    + " must say which group each stands for, as in \"teams: {Security: acme/security}\".");
        }
        return Optional.empty();
    }

    /** A sentence for each of its teams that the policy with this name and text does not look for. */
    public Stream<String> unusedTeams(String file, String text) {
        RegoSource source = new RegoSource(text);
        return Stream.ofNullable(listingOf(file).teams())
                .flatMap(teams -> teams.keySet().stream())
                .filter(team -> !source.names(team))
                .map(team -> PATH + " gives " + Wording.quote(file) + " the team " + Wording.quote(team)
                        + ", which the policy never names. Case matters.");
    }
}
