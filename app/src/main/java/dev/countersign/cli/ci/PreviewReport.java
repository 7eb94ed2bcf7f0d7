package dev.countersign.cli.ci;

import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** What a finished preview has found, as far as it was asked for. */
record PreviewReport(ObjectNode preview) {
    private static final int PAGE = 100;
    private static final String VERDICT =
            "projectPath mergeRequest { iid title webUrl } before after effect reasons { policyName blocks summary }";

    /** Each list has its whole count, and at most this many of its items. */
    static PreviewReport fetch(ServerClient server, JsonNode preview, int most) {
        ObjectNode whole = (ObjectNode) preview.deepCopy();
        String id = preview.path("id").asString();
        whole.set("scopeChanges", list(server, id, "scopeChanges(", "projectPath enters leaves", most));
        whole.set("newlyBlocked", list(server, id, "verdictChanges(effect: BLOCKS, ", VERDICT, most));
        whole.set("newlyPassing", list(server, id, "verdictChanges(effect: UNBLOCKS, ", VERDICT, most));
        whole.set("otherChanges", list(server, id, "verdictChanges(effect: NEITHER, ", VERDICT, most));
        whole.set("blockedMerges", list(server, id, "blockedMerges(", VERDICT, most));
        return new PreviewReport(whole);
    }

    boolean blocksSome() {
        return preview.at("/newlyBlocked/count").asInt() > 0;
    }

    List<String> lines() {
        List<String> lines = new ArrayList<>();
        lines.add(
                preview.path("policyProjectPath").isString()
                        ? "Laid over the files of "
                                + preview.get("policyProjectPath").asString() + "."
                        : "No policy project is linked there itself, so this is taken for a new one.");
        preview.path("warnings").forEach(warning -> lines.add("Warning: " + warning.asString()));
        section(lines, "Projects that enter or leave a policy's scope", "scopeChanges", PreviewReport::scope);
        section(lines, "Open merge requests that would be blocked", "newlyBlocked", PreviewReport::verdict);
        section(lines, "Open merge requests that would pass", "newlyPassing", PreviewReport::verdict);
        section(lines, "Open merge requests that only change status", "otherChanges", PreviewReport::verdict);
        section(
                lines,
                "Merges of the last " + Wording.count(preview.path("days").asInt(), "day")
                        + " that would have been blocked",
                "blockedMerges",
                PreviewReport::verdict);
        return lines;
    }

    private void section(List<String> lines, String title, String key, Function<JsonNode, Stream<String>> item) {
        int count = preview.path(key).path("count").asInt();
        JsonNode nodes = preview.path(key).path("nodes");
        lines.add("");
        lines.add(title + ": " + count);
        nodes.valueStream().flatMap(item).forEach(line -> lines.add("  " + line));
        if (count > nodes.size()) {
            lines.add("  And " + (count - nodes.size()) + " more. Raise --limit to see them.");
        }
    }

    private static Stream<String> scope(JsonNode project) {
        return Stream.of("enters", "leaves")
                .filter(way -> !project.path(way).isEmpty())
                .map(way -> project.path("projectPath").asString() + " " + way + " "
                        + Wording.all(project.path(way)
                                .valueStream()
                                .map(name -> Wording.quote(name.asString()))
                                .toList()));
    }

    private static Stream<String> verdict(JsonNode change) {
        String head = change.path("projectPath").asString() + "!"
                + change.at("/mergeRequest/iid").asString() + " "
                + Wording.quote(change.at("/mergeRequest/title").asString()) + ": "
                + (change.path("before").asString() + " -> "
                                + change.path("after").asString())
                        .toLowerCase(Locale.ROOT);
        return Stream.concat(
                Stream.of(head),
                change.path("reasons")
                        .valueStream()
                        .map(reason -> "  " + reason.path("policyName").asString()
                                + (reason.path("blocks").asBoolean() ? ": " : " no longer says: ")
                                + reason.path("summary").asString()));
    }

    private static ObjectNode list(ServerClient server, String id, String opening, String selection, int most) {
        ObjectNode list = JsonNodeFactory.instance.objectNode();
        ArrayNode nodes = JsonNodeFactory.instance.arrayNode();
        Map<String, @Nullable Object> variables = new HashMap<>(Map.of("id", id));
        JsonNode page;
        do {
            variables.put("first", Math.min(PAGE, most - nodes.size()));
            page = server.queryPatiently(
                            "query($id: ID!, $first: Int, $after: String) { policyPreview(id: $id) { list: " + opening
                                    + "first: $first, after: $after) { " + (list.isEmpty() ? "count " : "")
                                    + "pageInfo { hasNextPage endCursor } nodes { " + selection + " } } } }",
                            variables)
                    .at("/policyPreview/list");
            if (!page.isObject()) {
                throw PreviewCommand.gone();
            }
            list.putIfAbsent("count", page.path("count"));
            page.path("nodes").forEach(nodes::add);
            variables.put("after", page.at("/pageInfo/endCursor").asString(""));
        } while (page.at("/pageInfo/hasNextPage").asBoolean() && nodes.size() < most);
        return list.set("nodes", nodes);
    }
}
