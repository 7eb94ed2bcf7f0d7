package dev.countersign.hosts.github;

import static dev.countersign.testing.fake.FakeServer.JSON;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Programs;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** GitHub's published OpenAPI description, against which the fake checks every request and answer. */
final class Description {
    /** GitHub's guides give these for every operation, and the description lists them for few. */
    private static final Set<Integer> GENERAL_FAILURES = Set.of(301, 401, 403, 404, 422, 429);

    private static Description shared;

    private final JsonNode root;
    private final Schemas schemas;

    private Description(JsonNode root) {
        this.root = root;
        this.schemas = new Schemas(root);
        // The one known mistake: GitHub takes "checks" in place of "contexts", and refuses the two together.
        ObjectNode checks = (ObjectNode) root.path("paths")
                .path("/repos/{owner}/{repo}/branches/{branch}/protection")
                .at("/put/requestBody/content/application~1json/schema/properties/required_status_checks");
        checks.putArray("required").add("strict");
        checks.set("oneOf", JSON.readTree("[{\"required\": [\"contexts\"]}, {\"required\": [\"checks\"]}]"));
    }

    static synchronized Description get() {
        if (shared == null) {
            shared = new Description(JSON.readTree(Programs.require("github-openapi")));
        }
        return shared;
    }

    Operation operation(String method, String path) {
        JsonNode operation = root.path("paths").path(path).path(method.toLowerCase(Locale.ROOT));
        assertThat(operation.isObject())
                .as("%s %s is in GitHub's description", method, path)
                .isTrue();
        return new Operation(method + " " + path, operation);
    }

    final class Operation {
        private final String name;
        private final JsonNode spec;

        private Operation(String name, JsonNode spec) {
            this.name = name;
            this.spec = spec;
        }

        /** The parameters are those of the path and the query together. */
        void checkRequest(Map<String, String> parameters, byte[] body) {
            Map<String, JsonNode> declared = new HashMap<>();
            spec.path("parameters")
                    .valueStream()
                    .map(schemas::resolve)
                    .forEach(each -> declared.put(each.path("name").asString(), each));
            assertThat(parameters.keySet()).as("The parameters of %s", name).isSubsetOf(declared.keySet());
            declared.forEach((key, parameter) -> {
                String text = parameters.get(key);
                if (text == null) {
                    assertThat(parameter.path("required").asBoolean(false))
                            .as("%s lacks %s", name, key)
                            .isFalse();
                } else {
                    JsonNode schema = parameter.path("schema");
                    boolean literal = Set.of("integer", "boolean")
                                    .contains(
                                            schemas.resolve(schema).path("type").asString(""))
                            && text.matches("[0-9]+|true|false");
                    check("The parameter " + key, schema, literal ? JSON.readTree(text) : JSON.valueToTree(text), true);
                }
            });
            JsonNode request = spec.path("requestBody");
            if (body.length == 0) {
                assertThat(request.path("required").asBoolean(false))
                        .as("%s lacks its body", name)
                        .isFalse();
            } else {
                assertThat(request.isObject()).as("%s takes a body", name).isTrue();
                check("The request", json(request), JSON.readTree(body), true);
            }
        }

        /** Adds the required fields that the fake has nothing to say about, and checks the result. */
        Response complete(Response response) {
            JsonNode declared = schemas.resolve(spec.path("responses").path(Integer.toString(response.status())));
            assertThat(declared.isObject() || GENERAL_FAILURES.contains(response.status()))
                    .as("%s can answer %d", name, response.status())
                    .isTrue();
            if (!"application/json".equals(response.headers().get("Content-Type"))) {
                return response;
            }
            JsonNode schema = json(declared);
            if (schema.isMissingNode()) {
                assertThat(response.status())
                        .as("The status of an undescribed body from %s", name)
                        .isGreaterThan(299);
                schema = root.at("/components/schemas/basic-error");
            }
            JsonNode body = schemas.fill(schema, JSON.readTree(response.body()));
            check("The answer", schema, body, false);
            return new Response(response.status(), response.headers(), JSON.writeValueAsBytes(body));
        }

        private void check(String what, JsonNode schema, JsonNode value, boolean closed) {
            assertThat(schemas.problems(schema, value, closed))
                    .as("%s of %s", what, name)
                    .isEmpty();
        }

        private JsonNode json(JsonNode message) {
            return message.at("/content/application~1json/schema");
        }
    }
}
