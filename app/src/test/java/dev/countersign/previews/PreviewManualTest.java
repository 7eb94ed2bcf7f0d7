package dev.countersign.previews;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Manual;
import dev.countersign.testing.Samples;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The examples of docs/previews.md, run as they stand. */
class PreviewManualTest extends GovernedProject {
    @Test
    void theDraftIsPreviewedAndTheMergeRequestSimulated() throws IOException {
        List<String> examples = Manual.examples("previews.md", "graphql");
        String policy = Samples.file(Samples.policy("AppSec approves", Samples.ANY_CHANGE, APPSEC));
        policies();
        tenant.report(SHOP, 12, "bo", "c1");

        JsonNode preview =
                Api.data(owner.graphql(Map.of("query", examples.get(0), "variables", Map.of("policy", policy))));
        tenant.writePolicy(POLICIES, policy);

        assertThat(Manual.examples("previews.md", "text").get(0))
                .contains("AppSec approves: " + preview.findValue("summary").asString());
        assertThat(owner.query(examples.get(1)).findValuesAsString("status")).containsExactly("APPROVED", "APPROVED");
    }
}
