package dev.countersign.hosts.github;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Serves operations of GitHub's description, and nothing that it does not have. */
final class Routes {
    static final String ROOT = "/api/v3";
    private static final Pattern VARIABLE = Pattern.compile("\\{(\\w+)}");
    private static final Set<String> WITH_SLASHES = Set.of("branch", "ref");

    /** One request, with its path's variables by name. */
    record Asked(Request request, Map<String, String> variables) {
        String get(String name) {
            return variables.getOrDefault(name, request.query().get(name));
        }

        long number(String name) {
            return Long.parseLong(get(name));
        }

        String field(String name) {
            return request.json().path(name).asString("");
        }

        boolean accepts(String mediaType) {
            return String.valueOf(request.header("Accept")).startsWith(mediaType);
        }

        <T> Response page(List<T> all, Function<T, ?> view) {
            return page(all, view, items -> items);
        }

        /** The list under a name, beside its length. */
        <T> Response counted(String name, List<T> all, Function<T, ?> view) {
            return page(all, view, items -> Map.of("total_count", all.size(), name, items));
        }

        <T> Response page(List<T> all, Function<T, ?> view, Function<List<?>, ?> wrapping) {
            long size = Math.min(100, Long.parseLong(request.query().getOrDefault("per_page", "30")));
            long page = Long.parseLong(request.query().getOrDefault("page", "1"));
            Response response = Response.json(
                    200,
                    wrapping.apply(all.stream()
                            .skip((page - 1) * size)
                            .limit(size)
                            .map(view)
                            .toList()));
            return page * size < all.size() ? linked(response, "per_page=" + size + "&page=" + (page + 1)) : response;
        }

        Response linked(Response response, String query) {
            return response.with(
                    "Link", "<http://" + request.header("Host") + request.path() + "?" + query + ">; rel=\"next\"");
        }
    }

    final World world;
    private final Description description;

    Routes(World world, Description description) {
        this.world = world;
        this.description = description;
    }

    /** @param operation a method and a path, as the description has them */
    void open(String operation, Function<Asked, Response> handler) {
        String method = operation.substring(0, operation.indexOf(' '));
        String path = operation.substring(method.length() + 1);
        Description.Operation described = description.operation(method, path);
        List<String> names =
                VARIABLE.matcher(path).results().map(found -> found.group(1)).toList();
        String pattern =
                VARIABLE.matcher(path).replaceAll(found -> WITH_SLASHES.contains(found.group(1)) ? "(.+)" : "([^/]+)");
        world.server.route(method, ROOT + pattern, request -> {
            Map<String, String> variables = new HashMap<>();
            IntStream.range(0, names.size()).forEach(i -> variables.put(names.get(i), request.variable(i)));
            Map<String, String> parameters = new HashMap<>(request.query());
            parameters.putAll(variables);
            described.checkRequest(parameters, request.body());
            assertThat(request.header("X-GitHub-Api-Version")).isEqualTo("2022-11-28");
            Response response;
            try {
                response = handler.apply(new Asked(request, variables));
            } catch (Denial denial) {
                response = denial.response();
            }
            return described.complete(response);
        });
    }

    void asApp(String operation, Function<Asked, Response> handler) {
        open(operation, asked -> {
            world.credentials.requireApp(asked.request());
            return handler.apply(asked);
        });
    }

    void asInstallation(String operation, String permission, BiFunction<Org, Asked, Response> handler) {
        open(operation, asked -> {
            Org org = world.credentials.requireInstallation(asked.request(), permission);
            World.found(Optional.of(org)
                    .filter(own ->
                            !asked.variables().containsKey("org") || own.name.equalsIgnoreCase(asked.get("org"))));
            return handler.apply(org, asked);
        });
    }

    /** The path is what follows the repository's. A name that it once had redirects. */
    void inRepository(String method, String below, String permission, BiFunction<Repository, Asked, Response> handler) {
        asInstallation(method + " /repos/{owner}/{repo}" + below, permission, (org, asked) -> {
            String name = asked.get("owner") + "/" + asked.get("repo");
            Optional<Repository> named = world.repositories.stream()
                    .filter(each -> each.fullName().equalsIgnoreCase(name))
                    .findFirst();
            if (named.isEmpty()) {
                Repository moved = World.found(world.repositories.stream()
                        .filter(each -> each.formerNames.contains(name))
                        .findFirst());
                return Response.json(301, Map.of("message", "Moved Permanently"))
                        .with("Location", ROOT + "/repositories/" + moved.id);
            }
            return handler.apply(World.found(named.filter(repository -> repository.org.equals(org))), asked);
        });
    }
}
