package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;
import static dev.countersign.testing.fake.FakeServer.JSON;

import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Rulesets and classic protection. */
final class RuleRoutes {
    private static final int MAX_RULESETS = 75;

    private RuleRoutes() {}

    static void serve(Routes routes) {
        Account bot = routes.world.bot;
        routes.inRepository(
                "GET",
                "/rulesets",
                "metadata:read",
                (repository, asked) -> asked.page(
                        rules(repository).all(),
                        ruleset -> ruleset.deepCopy().remove(List.of("rules", "conditions", "bypass_actors"))));
        routes.inRepository("GET", "/rulesets/{ruleset_id}", "metadata:read", (repository, asked) -> {
            ObjectNode ruleset = ruleset(rules(repository).all(), asked).deepCopy();
            if (!repository.rules.rulesets.contains(ruleset)
                    || !"write".equals(routes.world.permissions.get("administration"))) {
                ruleset.remove("bypass_actors");
            }
            return Response.json(200, ruleset);
        });
        routes.inRepository("POST", "/rulesets", "administration:write", (repository, asked) -> {
            List<ObjectNode> rulesets = rules(repository).rulesets;
            if (rulesets.size() >= MAX_RULESETS
                    || rulesets.stream()
                            .anyMatch(each -> each.path("name").asString().equalsIgnoreCase(asked.field("name")))) {
                throw new Denial(422, "Validation Failed");
            }
            ObjectNode ruleset = stored(asked.request().json(), "Repository");
            rulesets.add(ruleset);
            repository.send("repository_ruleset", bot, "action", "created");
            return Response.json(201, ruleset);
        });
        routes.inRepository("PUT", "/rulesets/{ruleset_id}", "administration:write", (repository, asked) -> {
            ObjectNode ruleset = ruleset(rules(repository).rulesets, asked)
                    .setAll((ObjectNode) asked.request().json());
            repository.send("repository_ruleset", bot, "action", "edited");
            return Response.json(200, ruleset);
        });
        routes.inRepository("DELETE", "/rulesets/{ruleset_id}", "administration:write", (repository, asked) -> {
            repository.rules.rulesets.remove(ruleset(rules(repository).rulesets, asked));
            repository.send("repository_ruleset", bot, "action", "deleted");
            return Response.empty(204);
        });
        routes.inRepository(
                "GET",
                "/rules/branches/{branch}",
                "metadata:read",
                (repository, asked) -> asked.page(
                        rules(repository).inForce(asked.get("branch")).stream()
                                .flatMap(ruleset -> ruleset.path("rules")
                                        .valueStream()
                                        .map(rule ->
                                                ((ObjectNode) rule.deepCopy()).set("ruleset_id", ruleset.get("id"))))
                                .toList(),
                        rule -> rule));
        routes.inRepository(
                "GET",
                "/branches/{branch}/protection",
                "administration:read",
                (repository, asked) -> Response.json(
                        200,
                        classic(Optional.ofNullable(
                                        rules(repository).classic.get(BranchRoutes.existing(repository, asked)))
                                .orElseThrow(() -> new Denial(404, "Branch not protected")))));
        routes.inRepository("PUT", "/branches/{branch}/protection", "administration:write", (repository, asked) -> {
            ObjectNode rule = (ObjectNode) asked.request().json();
            rules(repository).classic.put(BranchRoutes.existing(repository, asked), rule);
            repository.send("branch_protection_rule", bot, "action", "edited");
            return Response.json(200, classic(rule));
        });
        routes.inRepository("DELETE", "/branches/{branch}/protection", "administration:write", (repository, asked) -> {
            found(Optional.ofNullable(rules(repository).classic.remove(asked.get("branch"))));
            repository.send("branch_protection_rule", bot, "action", "deleted");
            return Response.empty(204);
        });
        routes.inRepository(
                "DELETE",
                "/branches/{branch}/protection/required_signatures",
                "administration:write",
                (repository, asked) -> {
                    rules(repository).classic.get(asked.get("branch")).remove("required_signatures");
                    return Response.empty(204);
                });
        routes.inRepository(
                "POST",
                "/branches/{branch}/protection/required_signatures",
                "administration:write",
                (repository, asked) -> {
                    rules(repository).classic.get(asked.get("branch")).put("required_signatures", true);
                    return Response.json(200, object("enabled", true));
                });
    }

    static ObjectNode stored(JsonNode written, String sourceType) {
        ObjectNode ruleset = JSON.valueToTree(object(
                "id",
                World.nextId(),
                "source_type",
                sourceType,
                "target",
                "branch",
                "enforcement",
                "active",
                "bypass_actors",
                List.of()));
        return ruleset.setAll((ObjectNode) written);
    }

    private static Rules rules(Repository repository) {
        if (!repository.org.paid) {
            throw new Denial(403, "Upgrade to GitHub Pro or make this repository public to enable this feature.");
        }
        return repository.rules;
    }

    private static ObjectNode ruleset(List<ObjectNode> rulesets, Routes.Asked asked) {
        return found(rulesets.stream()
                .filter(each -> each.path("id").asLong() == asked.number("ruleset_id"))
                .findFirst());
    }

    /** From the form in which it is written to that in which it is read. */
    private static ObjectNode classic(ObjectNode written) {
        ObjectNode view = JSON.createObjectNode();
        written.deepCopy().forEachEntry((name, value) -> {
            if (value.isBoolean()) {
                view.putObject(name).set("enabled", value);
            } else if (!value.isNull()) {
                view.set(name, value);
            }
        });
        for (JsonNode check : view.at("/required_status_checks/checks")) {
            view.withObjectProperty("required_status_checks")
                    .withArrayProperty("contexts")
                    .add(check.get("context"));
            if (check.path("app_id").asLong(-1) == -1) {
                ((ObjectNode) check).putNull("app_id");
            }
        }
        Map.of("users", "login", "teams", "slug", "apps", "slug")
                .forEach((kind, field) -> view.findValues(kind).forEach(names -> {
                    var actors = names.valueStream()
                            .map(name -> JSON.createObjectNode().set(field, name))
                            .toList();
                    ((ArrayNode) names).removeAll().addAll(actors);
                }));
        return view;
    }
}
