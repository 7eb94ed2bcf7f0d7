package dev.countersign.web.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.countersign.access.Permission;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.graphql.InProcessApi;
import graphql.ExecutionResult;
import graphql.GraphQLError;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.springframework.core.io.ClassPathResource;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.http.HttpStatus;
import org.springframework.stereotype.Component;
import org.springframework.util.StringUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Runs the documents in {@code web/queries} as the visitor, under the permissions, limits and audit of the API. */
@Component
class PageQueries {
    /** The API has answered with an error. */
    static final class FailedException extends RuntimeException {
        final HttpStatus status;

        FailedException(HttpStatus status, String message) {
            super(message);
            this.status = status;
        }
    }

    private static final Pattern SPREAD = Pattern.compile("\\.\\.\\.([A-Z]\\w+)");

    private final InProcessApi api;
    private final Map<String, String> documents = new ConcurrentHashMap<>();

    PageQueries(InProcessApi api) {
        this.api = api;
    }

    /** What is missing and what is forbidden look alike, as in the API. */
    static JsonNode found(JsonNode node) {
        if (node.isEmpty()) {
            throw new NotFoundException();
        }
        return node;
    }

    /** The answer to a query that asks for both the group and the project of a path. */
    static JsonNode place(JsonNode answer) {
        return found(answer.path(answer.path("group").isObject() ? "group" : "project"));
    }

    static boolean permits(JsonNode resource, Permission permission) {
        return resource.path("userPermissions")
                .valueStream()
                .map(JsonNode::asString)
                .anyMatch(permission.name()::equals);
    }

    /** A page's query holds the cursors of its lists, under the names of their variables. */
    static Map<String, String> with(Map<String, String> cursors, String name, String value) {
        Map<String, String> variables = new HashMap<>(cursors);
        variables.put(name, value);
        return variables;
    }

    /** For a template. */
    static Object plain(JsonNode node) {
        return JsonMapper.shared().treeToValue(node, Object.class);
    }

    JsonNode read(Visit visit, String name, Map<String, ?> variables) {
        return run(visit, documents.computeIfAbsent(name, PageQueries::load), variables);
    }

    /** Returns the payload's fields of the selection, or throws the mutation's errors as a refusal. */
    JsonNode change(Visit visit, String mutation, Map<String, ?> input, String selection) {
        JsonNode payload = run(
                        visit,
                        "mutation($input: %sInput!) { %s(input: $input) { errorDetails { code message line column } %s } }"
                                .formatted(StringUtils.capitalize(mutation), mutation, selection),
                        Map.of("input", input))
                .path(mutation);
        if (!payload.path("errorDetails").isEmpty()) {
            throw new RefusalException(List.of(
                    JsonMapper.shared().treeToValue(payload.path("errorDetails"), RefusalException.Problem[].class)));
        }
        return payload;
    }

    void change(Visit visit, String mutation, Map<String, ?> input) {
        change(visit, mutation, input, "");
    }

    private JsonNode run(Visit visit, String document, Map<String, ?> variables) {
        ExecutionResult result = api.execute(visit.visitor(), visit.address(), document, null, variables);
        if (!result.getErrors().isEmpty()) {
            throw failure(result.getErrors().get(0));
        }
        return JsonMapper.shared().valueToTree(result.getData());
    }

    private static RuntimeException failure(GraphQLError error) {
        if (ErrorType.NOT_FOUND.equals(error.getErrorType())) {
            return new NotFoundException();
        }
        if (ErrorType.FORBIDDEN.equals(error.getErrorType())) {
            return new FailedException(HttpStatus.FORBIDDEN, error.getMessage());
        }
        return new FailedException(
                ErrorType.INTERNAL_ERROR.equals(error.getErrorType())
                        ? HttpStatus.INTERNAL_SERVER_ERROR
                        : HttpStatus.BAD_REQUEST,
                error.getMessage());
    }

    /** With the files of the fragments that it spreads and does not define. Each is named after its fragment. */
    private static String load(String name) {
        try {
            String text = new ClassPathResource("web/queries/" + name + ".graphql").getContentAsString(UTF_8);
            return text
                    + SPREAD.matcher(text)
                            .results()
                            .map(spread -> spread.group(1))
                            .distinct()
                            .filter(fragment -> !text.contains("fragment " + fragment + " "))
                            .map(PageQueries::load)
                            .collect(joining());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
