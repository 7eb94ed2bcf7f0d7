package dev.countersign.cli.ci;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.testing.Fuzzer;
import java.util.List;
import org.junit.jupiter.api.Test;

class TerraformPlanFuzzTest {
    @Test
    void anyFileGivesChangesOrARefusal() {
        String plan = """
                {"format_version": "1.2", "terraform_version": "1.9.0", "planned_values": {}, "errored": false,
                "resource_changes": [{"address": "a.b[0]", "mode": "managed", "type": "a", "name": "b", "index": 0,
                "change": {"actions": ["delete", "create"], "before": {"key": "x", "list": [1, 2]}, "after": {"key": "y"}, "after_unknown": {"id": true},
                "before_sensitive": {"key": true, "list": [false, true]}, "after_sensitive": {"key": true}}}],
                "output_changes": {"out": {"actions": ["update"], "before": 1, "after": 2, "after_sensitive": true}}}""";

        Fuzzer.run(
                1000,
                List.of(plan),
                text -> TerraformPlan.changes(text.getBytes(UTF_8)),
                TerraformPlan.NotAPlanException.class);
    }
}
