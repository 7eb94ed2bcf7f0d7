package dev.countersign.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class NodeTest extends StackedProject {
    private static JsonNode node(Api who, String id) {
        return who.query("{ node(id: \"" + id + "\") { id __typename } }").get("node");
    }

    @Test
    void everyTypeIsFoundByWhoeverMayReadItAndByNobodyElse() throws IOException {
        try (StubServer host = StubHost.start()) {
            policies(Samples.policy("gate", Samples.ANY_CHANGE, APPSEC));
            Targets targets = new Targets(tenant, host);
            List<String> ids = new ArrayList<>(owner.query(
                            "{ group(fullPath: \"acme\") { id } project(fullPath: \"%s\") { id stacks { nodes { id } } } }"
                                    .formatted(SHOP))
                    .findValuesAsString("id"));
            ids.addAll(List.of(
                    mainRule,
                    open("TRACKED", Map.of()),
                    targets.waiver(),
                    tenant.read(targets.mergeRequest(), 1, "id").get("id").asString()));
            Stream.of(
                            "updateComplianceFramework",
                            "hostConnectionUpdate",
                            "hostImportJob",
                            "policyPreview",
                            "gateBypassReview",
                            "vulnerabilityConfirm")
                    .forEach(operation -> ids.add((String) new Targets(tenant, host).valueOf(operation, "id")));
            Api outsider = tenant.user("outsider");
            assertThat(ids).allMatch(id -> node(outsider, id).isNull());

            ids.addAll(owner.query("{ organization { id } currentUser { id } }").findValuesAsString("id"));
            Api stranger = new Tenant().owner();
            Api uploader = owner.token(Map.of("permissions", List.of("UPLOAD_SCAN_REPORT")));
            assertThat(ids)
                    .allMatch(id -> node(stranger, id).isNull()
                            && node(uploader, id).isNull()
                            && node(Api.operator(), id).isNull());
            assertThat(ids)
                    .allMatch(id -> node(owner, id).path("id").asString("").equals(id));
            assertThat(ids.stream().map(id -> node(owner, id).get("__typename").asString()))
                    .containsExactlyInAnyOrderElementsOf(
                            owner.query("{ __type(name: \"Node\") { possibleTypes { name } } }")
                                    .findValuesAsString("name"));
            assertThat(List.of("", "nonsense", ids.get(1).replace("Project", "Group")))
                    .allMatch(id -> node(owner, id).isNull());
            tenant.delete();
        }
    }
}
