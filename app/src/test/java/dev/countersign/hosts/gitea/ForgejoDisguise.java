package dev.countersign.hosts.gitea;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.countersign.hosts.rest.Json;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Makes a real Gitea speak as Forgejo 15's API description says. It refuses what Forgejo lacks, also where Forgejo would
 * drop it without a word, so that a test notices.
 */
final class ForgejoDisguise implements HttpHandler {
    // Each was looked up in Forgejo's description. Do the same before adding one.
    private static final Pattern ROUTES =
            Pattern.compile("""
            GET /(version|user|users/_|users/_/orgs/_/permissions|repositories/_|teams/_/members|signing-key.gpg|signing-key.ssh)
            GET /orgs/_(/teams|/members|/repos|/hooks)?
            POST /orgs/_/hooks
            DELETE /orgs/_/hooks/_
            (GET|PATCH) /repos/_/_(/branches/.+|/branch_protections/_)?
            DELETE /repos/_/_/(branches/.+|branch_protections/_)
            (GET|POST) /repos/_/_/(branches|branch_protections|pulls|statuses/_|issues/_/comments)
            GET /repos/_/_/(teams|collaborators|collaborators/_/permission|activities/feeds|commits|commits/_/pull)
            GET /repos/_/_/(git/trees/_|git/blobs/_|git/refs/.+|raw/.+|pulls/_(/files|/commits|/reviews)?)
            GET /repos/_/_/(git/commits/_|tags/.+|issues/_/timeline|pulls/_/reviews/_)
            POST /repos/_/_/(contents|pulls/_/requested_reviewers|pulls/_/reviews/_/dismissals)
            PATCH /repos/_/_/issues/comments/_""".replace("/_", "/[^/]+").replace("\n", "|"));
    private static final List<String> GITEA_ONLY = List.of(
            "priority",
            "block_admin_merge_override",
            "enable_force_push",
            "enable_force_push_allowlist",
            "force_push_allowlist_usernames",
            "force_push_allowlist_teams",
            "force_push_allowlist_deploy_keys");

    private final Relay relay;

    ForgejoDisguise(URI gitea) {
        relay = new Relay(gitea);
    }

    @Override
    public void handle(HttpExchange exchange) throws IOException {
        String path = exchange.getRequestURI().getRawPath().replaceFirst("^/api/v1", "");
        String route = exchange.getRequestMethod() + " " + path;
        byte[] body = exchange.getRequestBody().readAllBytes();
        ObjectNode request =
                body.length == 0 ? Json.MAPPER.createObjectNode() : (ObjectNode) Json.MAPPER.readTree(body);
        Optional<String> lacking = lacking(route, request);
        if (lacking.isPresent()) {
            Relay.reply(
                    exchange, 422, Json.MAPPER.writeValueAsBytes(Map.of("message", "Forgejo has no " + lacking.get())));
            return;
        }
        toGitea(request);
        relay.pass(
                exchange, body.length == 0 ? body : Json.MAPPER.writeValueAsBytes(request), ForgejoDisguise::toForgejo);
    }

    private static Optional<String> lacking(String route, ObjectNode request) {
        if (!ROUTES.matcher(route).matches()) {
            return Optional.of(route);
        }
        if (request.path("events")
                .valueStream()
                .anyMatch(event -> event.asString().equals("status"))) {
            return Optional.of("event status");
        }
        return request.path("files")
                .valueStream()
                .map(file -> file.path("operation").asString())
                .filter(operation -> !List.of("create", "update", "delete").contains(operation))
                .findFirst()
                .or(() -> GITEA_ONLY.stream().filter(request::has).findFirst());
    }

    private static void toGitea(ObjectNode request) {
        if (request.has("apply_to_admins")) {
            request.set("block_admin_merge_override", request.remove("apply_to_admins"));
        }
        // Plain names go ahead of globs, which Gitea then keeps in the order of their making.
        if (request.has("rule_name") && request.path("rule_name").asString().matches("[^*?\\\\\\[\\]{}]+")) {
            request.put("priority", -1);
        }
        if (request.path("type").asString("").equals("forgejo")) {
            request.put("type", "gitea");
        }
    }

    private static JsonNode toForgejo(JsonNode answer) {
        if (answer instanceof ObjectNode object) {
            if (object.has("rule_name")) {
                object.set("apply_to_admins", object.get("block_admin_merge_override"));
                object.remove(GITEA_ONLY);
            }
            if (object.has("login")) {
                object.put("pronouns", "");
            }
            if (object.has("version")) {
                object.put("version", "15.0.0+gitea-1.22.0");
            }
        }
        answer.forEach(ForgejoDisguise::toForgejo);
        return answer;
    }
}
