package dev.countersign.web.pages;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlWriter;
import dev.countersign.platform.RefusalException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One approval policy as the editor's form holds it. It need not be valid, and keeps the keys that the form has no field for. */
record PolicyForm(YamlNode policy) {
    private static final String SETTINGS = "approval_settings";
    private static final List<String> LISTS = List.of("rules", "actions");

    /**
     * A group of fields.
     *
     * @param id of a rule or an action, by which it is removed
     * @param others the keys that are set, and have no field
     */
    record Section(String title, @Nullable String id, List<FormField.Shown> fields, List<String> others) {}

    static PolicyForm parse(String yaml, PolicyLimits limits) {
        return new PolicyForm(YamlReader.read(yaml, limits, new Diagnostics())
                .orElseThrow(() -> RefusalException.invalid("The form cannot be read. Reload the page.")));
    }

    String name() {
        return Mappings.text(policy, "name");
    }

    public String yaml() {
        return YamlWriter.write(policy);
    }

    public List<Section> sections() {
        List<Section> sections = new ArrayList<>();
        sections.add(
                section("Policy", null, "policy.", policy, FormFields.POLICY, List.of("rules", "actions", SETTINGS)));
        for (String list : LISTS) {
            List<YamlNode> items = Mappings.items(policy, list);
            for (int index = 0; index < items.size(); index++) {
                YamlNode item = items.get(index);
                String type = Mappings.text(item, "type");
                String title = (list.equals("rules") ? "Rule " : "Action ") + (index + 1) + ": "
                        + FormFields.part(type).map(FormFields.Part::title).orElse(type);
                sections.add(section(
                        title, list + "." + index, list + "." + index + ".", item, fieldsOf(item), List.of("type")));
            }
        }
        sections.add(section("Settings", null, SETTINGS + ".", settings(), FormFields.SETTINGS, List.of()));
        return sections;
    }

    PolicyForm filledIn(Form form) {
        YamlNode filled = apply("policy.", policy, FormFields.POLICY, form);
        for (String list : LISTS) {
            List<YamlNode> items = Mappings.items(policy, list);
            List<YamlNode> changed = IntStream.range(0, items.size())
                    .mapToObj(index ->
                            apply(list + "." + index + ".", items.get(index), fieldsOf(items.get(index)), form))
                    .toList();
            filled = changed.equals(items) ? filled : Mappings.with(filled, list, Mappings.list(changed));
        }
        YamlNode settings = apply(SETTINGS + ".", settings(), FormFields.SETTINGS, form);
        return new PolicyForm(settings.equals(settings()) ? filled : Mappings.with(filled, SETTINGS, settings));
    }

    PolicyForm adding(FormFields.Part part) {
        List<YamlNode> items = new ArrayList<>(Mappings.items(policy, part.list()));
        items.add(parse(part.start(), PolicyLimits.DEFAULT).policy);
        return new PolicyForm(Mappings.with(policy, part.list(), Mappings.list(items)));
    }

    /** By a section's id. */
    PolicyForm removing(String id) {
        YamlNode left = policy;
        for (String list : LISTS) {
            List<YamlNode> items = Mappings.items(policy, list);
            if (id.startsWith(list + ".")) {
                left = Mappings.with(
                        left,
                        list,
                        Mappings.list(IntStream.range(0, items.size())
                                .filter(index -> !id.equals(list + "." + index))
                                .mapToObj(items::get)
                                .toList()));
            }
        }
        return new PolicyForm(left);
    }

    private YamlNode settings() {
        return Mappings.get(policy, SETTINGS).orElse(Mappings.EMPTY);
    }

    private static List<FormField> fieldsOf(YamlNode item) {
        return FormFields.part(Mappings.text(item, "type"))
                .map(FormFields.Part::fields)
                .orElse(List.of());
    }

    private static YamlNode apply(String prefix, YamlNode mapping, List<FormField> fields, Form form) {
        YamlNode changed = mapping;
        for (FormField field : fields) {
            changed = field.apply(prefix, changed, form);
        }
        return changed;
    }

    private static Section section(
            String title,
            @Nullable String id,
            String prefix,
            YamlNode mapping,
            List<FormField> fields,
            List<String> elsewhere) {
        List<String> others = new ArrayList<>(Mappings.keys(mapping));
        others.removeAll(elsewhere);
        fields.forEach(field -> others.remove(field.key()));
        return new Section(
                title,
                id,
                fields.stream().map(field -> field.show(prefix, mapping)).toList(),
                others);
    }
}
