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
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the manifest says of one file.
 *
 * @param file its name in the manifest's folder
 * @param appliesTo null for a Rego file that is not listed
 * @param teams for a Rego policy, the group that each name of a team stands for; null if the entry does not say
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
        @Nullable Subject appliesTo,
        @Nullable Map<String, String> teams,
        String yaml) {

    public static final String BOT_SUFFIX = ".policy.yml";
    public static final String REGO_SUFFIX = ".rego";

    private static final String AUTOATTACH = "autoattach:";

    public enum Subject {
        MERGE_REQUESTS,
        RUNS
    }

    private static final int LONGEST_NAME = 255;
    private static final int LONGEST_DESCRIPTION = 10_000;

    private enum EnforcementType {
        ENFORCE,
        WARN
    }

    /** Whether a file of this name in the manifest's folder is a policy. */
    public static boolean isPolicy(String file) {
        return (file.endsWith(BOT_SUFFIX) || file.endsWith(".policy.yaml") || isRego(file)) && !file.contains("/");
    }

    /** OPA's own tests are kept beside what they test, under such names. */
    public static boolean isRego(String file) {
        return file.endsWith(REGO_SUFFIX) && !file.endsWith("_test" + REGO_SUFFIX);
    }

    /** A file that does not say is taken to gate both, so that its fault shows. */
    public boolean gates(Subject subject) {
        return appliesTo == null || appliesTo == subject;
    }

    /** Whether it attaches itself to a stack with these labels. */
    public boolean autoattachesTo(List<String> stackLabels) {
        return appliesTo == null
                || labels.contains(AUTOATTACH + "*")
                || stackLabels.stream().anyMatch(label -> labels.contains(AUTOATTACH + label));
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
                    .error("must be the name of a file beside the manifest that ends in \"" + BOT_SUFFIX + "\" or \""
                            + REGO_SUFFIX + "\" (but not \"_test" + REGO_SUFFIX + "\"), with no folder.");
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
                isRego(file)
                        ? entry.required("applies_to").choice(Subject.class).orElse(null)
                        : Subject.MERGE_REQUESTS,
                isRego(file) && entry.get("teams").isPresent() ? teams(entry.get("teams")) : null,
                value.node().map(YamlWriter::write).orElse(""));
        entry.refuseOthers();
        if (listing.appliesTo() == Subject.MERGE_REQUESTS
                && listing.labels().stream().anyMatch(label -> label.startsWith(AUTOATTACH))) {
            entry.get("labels")
                    .warn("has \"" + AUTOATTACH
                            + "\", which means nothing here: the policy applies to every merge request in its scope.");
        }
        return listing;
    }

    private static Map<String, String> teams(YamlValue value) {
        Map<String, String> teams = new TreeMap<>();
        if (value.isMapping()) {
            YamlFields named = value.fields();
            named.keys().forEach(team -> named.get(team).name().ifPresent(group -> teams.put(team, group)));
        } else {
            value.list(YamlValue::name).forEach(group -> teams.put(group, group));
        }
        return teams;
    }
}
