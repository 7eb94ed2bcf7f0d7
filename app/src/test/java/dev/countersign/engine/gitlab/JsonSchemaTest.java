package dev.countersign.engine.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.countersign.engine.PolicyLimits;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The schema for editors accepts what the parser accepts, and no more. Its "$comment" lists what it cannot see. */
class JsonSchemaTest {
    private static final JsonNode SOURCE = JsonMapper.shared()
            .readTree(JsonSchemaTest.class.getResourceAsStream("/json-schema/gitlab-policy.schema.json"));
    private static final Schema SCHEMA =
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7).getSchema(SOURCE);
    private static final JsonNode VALUES = tree("""
            [null, true, false, -1, 0, 0.5, 2, 101, 10081, 32768, 100001, '', ' ', word, sast, License-Check,
             /a, ./a, '**/a', 'a?', %s, [], [word], [1], [{}], {}, {id: 1}, {ids: [1]}]""".formatted("x".repeat(256)));

    private final JsonNode sample =
            JsonMapper.shared().valueToTree(new Yaml().load(getClass().getResourceAsStream("/policies/every-key.yml")));
    private final Map<Boolean, Integer> verdicts = new HashMap<>();
    private final Random random = new Random(6);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true  | approval_policy: []
            true  | scan_execution_policy: [3]
            false | experiments: {}
            false | []
            false | {name: bare, enabled: true, rules: [], actions: []}
            false | approval_policy: [{name: idle, enabled: true, rules: []}]
            """)
    void bothJudgeASampleAlike(boolean valid, String yaml) {
        assertThat(agreedVerdict(tree(yaml))).isEqualTo(valid);
    }

    @Test
    void aSchemaCannotSeeHowTheYamlIsWritten() {
        String repeated = "approval_policy: []\napproval_policy: []";

        assertThat(SCHEMA.validate(tree(repeated))).isEmpty();
        assertThat(PolicyFile.parse(repeated, PolicyLimits.DEFAULT).valid()).isFalse();
    }

    @Test
    void theSampleIsValidAndUsesEveryKey() {
        assertThat(agreedVerdict(sample)).isTrue();
        assertThat(keys()).allMatch(key -> sample.findValue(key) != null);
    }

    @Test
    void bothJudgeEveryMutationAlike() {
        mutateBelow(sample);

        assertThat(verdicts)
                .hasSize(2)
                .allSatisfy((valid, count) -> assertThat(count).isGreaterThan(500));
    }

    /** Changes one thing at a time in the sample, and puts it back. */
    private void mutateBelow(JsonNode node) {
        if (node instanceof ObjectNode object) {
            for (String key : List.copyOf(object.propertyNames())) {
                JsonNode original = object.remove(key);
                agreedVerdict(sample);
                tryValues(value -> object.set(key, value), original);
            }
            List<String> keys = keys();
            Stream.concat(Stream.of("stray"), random.ints(8, 0, keys.size()).mapToObj(keys::get))
                    .filter(key -> !object.has(key))
                    .forEach(key -> {
                        object.set(
                                key,
                                key.equals("stray")
                                        ? tree("1")
                                        : sample.findValue(key).deepCopy());
                        agreedVerdict(sample);
                        object.remove(key);
                    });
        } else if (node instanceof ArrayNode array) {
            for (int i = 0; i < array.size(); i++) {
                int index = i;
                agreedVerdictWithRepeat(array, index);
                tryValues(value -> array.set(index, value), array.get(index));
            }
        }
    }

    private void agreedVerdictWithRepeat(ArrayNode array, int index) {
        array.add(array.get(index));
        agreedVerdict(sample);
        array.remove(array.size() - 1);
    }

    private void tryValues(Consumer<JsonNode> place, JsonNode original) {
        List<JsonNode> values = new ArrayList<>(VALUES.values());
        SOURCE.findValues("enum").stream()
                .filter(choices -> choices.values().contains(original))
                .forEach(choices -> values.addAll(choices.values()));
        for (JsonNode value : values) {
            place.accept(value);
            agreedVerdict(sample);
        }
        place.accept(original);
        mutateBelow(original);
    }

    private boolean agreedVerdict(JsonNode document) {
        PolicyFile file = PolicyFile.parse(document.toString(), PolicyLimits.DEFAULT);
        List<?> faults = SCHEMA.validate(document);
        assertThat(faults.isEmpty())
                .as(() -> "parser: " + file.errors() + "\nschema: " + faults + "\n" + document)
                .isEqualTo(file.valid());
        verdicts.merge(file.valid(), 1, Integer::sum);
        return file.valid();
    }

    private static List<String> keys() {
        return keysBelow(SOURCE).distinct().toList();
    }

    private static Stream<String> keysBelow(JsonNode schema) {
        return Stream.concat(
                schema.path("properties").propertyNames().stream(),
                schema.values().stream().flatMap(JsonSchemaTest::keysBelow));
    }

    private static JsonNode tree(String yaml) {
        return JsonMapper.shared().valueToTree(new Yaml().load(yaml));
    }
}
