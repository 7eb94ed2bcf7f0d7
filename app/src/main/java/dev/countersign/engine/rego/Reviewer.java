package dev.countersign.engine.rego;

import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * A person as a policy sees them.
 *
 * @param role their highest on the project; null if they have none
 */
public record Reviewer(String login, String name, @Nullable String role, List<String> teams) {
    public ObjectNode session() {
        ObjectNode session =
                JsonNodeFactory.instance.objectNode().put("login", login).put("name", name);
        teams.forEach(session.putArray("teams")::add);
        return session;
    }
}
