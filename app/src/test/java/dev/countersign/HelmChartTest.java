package dev.countersign;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Manual;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Lints the chart with the real helm, and reads what it renders for the manual's values. */
class HelmChartTest {
    @TempDir
    Path folder;

    private Run helm(String command, String... settings) throws IOException {
        List<String> line = new ArrayList<>(List.of(Programs.require("helm").toString()));
        line.addAll(List.of(command.split(" ", -1)));
        line.addAll(List.of(
                Programs.checkout().resolve("helm/countersign").toString(),
                "--values",
                Files.writeString(
                                folder.resolve("values.yml"),
                                Manual.examples("operations.md", "yaml").get(0))
                        .toString()));
        Stream.of(settings).forEach(setting -> line.addAll(List.of("--set", setting)));
        return Run.of(new ProcessBuilder(line));
    }

    /** By kind and name. */
    private Map<String, JsonNode> rendered(String... settings) throws IOException {
        return StreamSupport.stream(
                        new Yaml()
                                .loadAll(helm("template gate", settings).output())
                                .spliterator(),
                        false)
                .filter(Objects::nonNull)
                .<JsonNode>map(JsonMapper.shared()::valueToTree)
                .collect(toMap(
                        each -> each.get("kind").asString()
                                + each.at("/metadata/name").asString().replace("gate-countersign", ""),
                        each -> each));
    }

    private static Map<String, String> environment(JsonNode workload) {
        return workload.findValue("env")
                .valueStream()
                .collect(toMap(
                        each -> each.get("name").asString(),
                        each -> each.has("value")
                                ? each.get("value").asString()
                                : "from "
                                        + each.findPath("secretKeyRef")
                                                .get("name")
                                                .asString()));
    }

    @Test
    void passesTheLinter() throws IOException {
        assertThat(helm("lint --strict", "metrics.podMonitor=true").output()).contains("0 chart(s) failed");
    }

    @Test
    void theApiAndTheWorkersScaleApartAndOnlyTheApiTakesRequests() throws IOException {
        Map<String, JsonNode> all = rendered("worker.replicas=5");

        assertThat(all)
                .containsOnlyKeys(
                        "Deployment-api",
                        "Deployment-worker",
                        "PodDisruptionBudget-api",
                        "PodDisruptionBudget-worker",
                        "HorizontalPodAutoscaler-api",
                        "Job-migrate",
                        "Service",
                        "Ingress",
                        "NetworkPolicy",
                        "NetworkPolicy-api");
        assertThat(all.get("Deployment-api").at("/spec/replicas").isMissingNode())
                .isTrue();
        assertThat(all.get("Deployment-worker").at("/spec/replicas").asInt()).isEqualTo(5);
        assertThat(environment(all.get("Deployment-api"))).containsEntry("COUNTERSIGN_RUN_WORKERS", "false");
        assertThat(environment(all.get("Deployment-worker"))).containsEntry("COUNTERSIGN_RUN_WORKERS", "true");
        JsonNode api = all.get("Deployment-api").at("/spec/selector/matchLabels");
        assertThat(List.of(
                        all.get("Service").at("/spec/selector"),
                        all.get("NetworkPolicy-api").findValue("matchLabels"),
                        all.get("PodDisruptionBudget-api").findValue("matchLabels")))
                .containsOnly(api);
        assertThat(all.get("Deployment-api")
                        .at("/spec/template/metadata/labels")
                        .properties())
                .containsAll(api.properties());
        assertThat(all.get("NetworkPolicy").at("/spec/ingress").findValuesAsString("port"))
                .containsExactly("9090");
        assertThat(all.get("Ingress").findValue("host").asString()).isEqualTo("countersign.example.com");
        assertThat(rendered("worker.autoscaling.enabled=true", "ingress.enabled=false", "networkPolicy.enabled=false"))
                .containsKey("HorizontalPodAutoscaler-worker")
                .doesNotContainKeys("Ingress", "NetworkPolicy");
    }

    @Test
    void everyPodIsConfinedAndOnlyTheMigrationGetsTheOwnersPassword() throws IOException {
        Map<String, JsonNode> all = rendered();
        String documented = Files.readString(Programs.checkout().resolve("docs/configuration.md"));

        assertThat(Stream.of("Deployment-api", "Deployment-worker", "Job-migrate")
                        .map(all::get))
                .allSatisfy(workload -> {
                    assertThat(Stream.of("runAsNonRoot", "readOnlyRootFilesystem")
                                    .map(workload::findValue))
                            .allMatch(JsonNode::asBoolean);
                    assertThat(Stream.of(
                                            "allowPrivilegeEscalation",
                                            "automountServiceAccountToken",
                                            "enableServiceLinks")
                                    .map(workload::findValue))
                            .noneMatch(JsonNode::asBoolean);
                    assertThat(environment(workload).containsValue("from countersign-db-owner"))
                            .isEqualTo(workload.get("kind").asString().equals("Job"));
                    environment(workload).forEach((name, value) -> {
                        assertThat(documented).contains("`" + name + "`");
                        assertThat(name.matches(".*(SECRET|PASSWORD|TOKEN|REDIS).*") ? value : "from ")
                                .startsWith("from ");
                    });
                });
        assertThat(all.get("Job-migrate").findValue("helm.sh/hook").asString()).isEqualTo("pre-install,pre-upgrade");
        assertThat(environment(all.get("Deployment-api")))
                .containsEntry("COUNTERSIGN_PRODUCTION", "true")
                .containsEntry("SPRING_LIQUIBASE_ENABLED", "false");
        assertThat(all.get("Deployment-api").findValues("httpGet"))
                .hasSize(3)
                .allMatch(probe -> new Api(TestServer.url(), null)
                                .get(probe.get("path").asString())
                                .status()
                        == 200);
    }

    @ParameterizedTest
    @CsvSource({
        "publicUrl=http://plain.example.com, publicUrl",
        "existingSecret=, existingSecret",
        "api.replica=3, replica",
        "settings.COUNTERSIGN_SECRET_KEY=x, COUNTERSIGN_SECRET_KEY",
        "api.autoscaling.minReplicas=9, minReplicas"
    })
    void refusesAWrongValueByName(String setting, String name) throws IOException {
        Run refused = helm("template gate", setting);

        assertThat(refused.exit()).isEqualTo(1);
        assertThat(refused.err()).contains(name);
    }

    @Test
    void furtherVolumesAreMountedInEveryPod() throws IOException {
        Map<String, JsonNode> all = rendered(
                "extraVolumes[0].name=trust", "extraVolumes[0].secret.secretName=company-ca",
                "extraVolumeMounts[0].name=trust", "extraVolumeMounts[0].mountPath=/trust");

        assertThat(Stream.of("Deployment-api", "Deployment-worker", "Job-migrate")
                        .map(all::get))
                .allSatisfy(workload -> {
                    assertThat(workload.findValue("volumes").findValuesAsString("secretName"))
                            .contains("company-ca");
                    assertThat(workload.findValuesAsString("mountPath")).contains("/trust", "/tmp");
                });
    }
}
