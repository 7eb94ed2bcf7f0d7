package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** The name and the rules of a run's driver and extensions. */
final class SarifTool {
    private static final int MAX_RULES = 250_000;

    /** How a result names its rule. An index is -1 when it is not given. */
    record Reference(String id, int index, int extension) {
        static Reference of(JsonNode result) {
            return new Reference(
                    Texts.first(text(result, "/ruleId"), text(result, "/rule/id")),
                    Excerpt.index(result, "/rule/index") >= 0
                            ? Excerpt.index(result, "/rule/index")
                            : Excerpt.index(result, "/ruleIndex"),
                    Excerpt.index(result, "/rule/toolComponent/index"));
        }
    }

    private final Tally count = new Tally("rules and extensions in one run", MAX_RULES);
    private final List<SarifRule> driver = new ArrayList<>();
    private final List<List<SarifRule>> extensions = new ArrayList<>();
    private final Map<String, SarifRule> byId = new HashMap<>();
    private String name = Texts.tool("");

    void read(JsonParser parser) {
        Excerpt.requireObject("tool", parser);
        Excerpt.fields(parser, key -> {
            switch (key) {
                case "driver" -> {
                    Excerpt.requireObject(key, parser);
                    readComponent(parser, driver, true);
                }
                case "extensions" ->
                    Excerpt.each(key, parser, () -> {
                        count.add(1);
                        List<SarifRule> rules = new ArrayList<>();
                        extensions.add(rules);
                        readComponent(parser, rules, false);
                    });
                default -> Excerpt.skip(parser);
            }
        });
        Stream.concat(driver.stream(), extensions.stream().flatMap(List::stream))
                .filter(rule -> !rule.id().isEmpty())
                .forEachOrdered(rule -> byId.putIfAbsent(rule.id(), rule));
    }

    String name() {
        return name;
    }

    /** Tools that filter or merge their rules leave stale indexes, so the id has the last word. */
    SarifRule rule(Reference reference) {
        int extension = reference.extension();
        List<SarifRule> rules = extension >= 0 && extension < extensions.size() ? extensions.get(extension) : driver;
        if (reference.index() >= 0 && reference.index() < rules.size()) {
            SarifRule rule = rules.get(reference.index());
            if (reference.id().isEmpty() || reference.id().equals(rule.id())) {
                return rule;
            }
        }
        SarifRule rule = byId.get(reference.id());
        return rule != null ? rule : SarifRule.undescribed(reference.id());
    }

    private void readComponent(JsonParser parser, List<SarifRule> rules, boolean isDriver) {
        Excerpt.fields(parser, key -> {
            if (key.equals("rules")) {
                Excerpt.each(key, parser, () -> {
                    count.add(1);
                    rules.add(SarifRule.of(Excerpt.read(parser, SarifRule.KEYS)));
                });
            } else if (isDriver && key.equals("name")) {
                name = Texts.tool(text(Excerpt.read(parser, Set.of()), ""));
            } else {
                Excerpt.skip(parser);
            }
        });
    }
}
