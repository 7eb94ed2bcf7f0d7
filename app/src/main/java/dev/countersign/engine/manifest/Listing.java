package dev.countersign.engine.manifest;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyScope;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlValue;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.List;
import java.util.Optional;

/**
 * What the manifest says of one file.
 *
 * @param file its name in the manifest's folder
 * @param yaml the entry alone, with aliases written out
 */
public record Listing(
        String file,
        String name,
        String description,
        boolean enabled,
        List<String> labels,
        boolean warnOnly,
        PolicyScope scope,
        String yaml) {

    public static final String BOT_SUFFIX = ".policy.yml";

    private static final int LONGEST_NAME = 255;
    private static final int LONGEST_DESCRIPTION = 10_000;

    private enum EnforcementType {
        ENFORCE,
        WARN
    }

    /** Whether a file of this name in the manifest's folder is a policy. */
    public static boolean isPolicy(String file) {
        return (file.endsWith(BOT_SUFFIX) || file.endsWith(".policy.yaml")) && !file.contains("/");
    }

    static Listing byDefault(String file) {
        return fromYaml("file: " + YamlWriter.write(new YamlNode.Scalar(file, YamlNode.Kind.TEXT, 1, 1)));
    }

    static Listing fromYaml(String yaml) {
        Diagnostics diagnostics = new Diagnostics();
        return read(YamlValue.of(
                YamlReader.read(yaml, PolicyLimits.ALREADY_CHECKED, diagnostics).orElseThrow(),
                "The entry",
                diagnostics));
    }

    /** The result means nothing if errors were reported. */
    static Listing read(YamlValue value) {
        YamlFields entry = value.fields("this entry");
        Optional<String> given = entry.required("file").text();
        if (given.filter(name -> !isPolicy(name)).isPresent()) {
            entry.get("file")
                    .error("must be the name of a file beside the manifest that ends in \"" + BOT_SUFFIX
                            + "\", with no folder.");
        }
        String file = given.orElse("");
        Listing listing = new Listing(
                file,
                Wording.shorten(entry.get("name").name().orElse(file), LONGEST_NAME),
                Wording.shorten(entry.get("description").unlessNull().text().orElse(""), LONGEST_DESCRIPTION),
                entry.get("enabled").flag().orElse(true),
                entry.get("labels").list(YamlValue::name),
                entry.get("enforcement_type").choice(EnforcementType.class).equals(Optional.of(EnforcementType.WARN)),
                PolicyScope.read(entry.get("policy_scope")),
                value.node().map(YamlWriter::write).orElse(""));
        entry.refuseOthers();
        return listing;
    }
}
