package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The App, its installations and its webhook. */
final class AppRoutes {
    private AppRoutes() {}

    static void serve(Routes routes) {
        World world = routes.world;
        routes.asApp(
                "GET /app",
                asked -> Response.json(
                        200,
                        object(
                                "id",
                                world.appId,
                                "slug",
                                World.SLUG,
                                "name",
                                "Countersign",
                                "permissions",
                                world.permissions,
                                "events",
                                world.hook.events)));
        routes.asApp(
                "GET /app/installations",
                asked -> asked.page(installed(world).toList(), org -> installation(world, org)));
        routes.asApp(
                "GET /orgs/{org}/installation",
                asked -> Response.json(
                        200,
                        installation(
                                world, found(world.org(asked.get("org")).filter(org -> org.installation != null)))));
        routes.asApp("POST /app/installations/{installation_id}/access_tokens", asked -> {
            Org org = found(installed(world)
                    .filter(each -> each.installation == asked.number("installation_id"))
                    .findFirst());
            if (org.suspended) {
                throw new Denial(403, "This installation has been suspended");
            }
            return Response.json(201, world.credentials.newToken(org));
        });
        routes.open("GET /users/{username}", asked -> {
            if (world.privateMode || asked.request().header("Authorization") != null) {
                world.credentials.requireInstallation(asked.request(), "metadata:read");
            }
            return Response.json(200, world.view(found(Optional.ofNullable(world.users.get(asked.get("username"))))));
        });
        serveHook(routes, world.hook);
    }

    private static void serveHook(Routes routes, Hook hook) {
        routes.asApp("GET /app/hook/config", asked -> config(hook));
        routes.asApp("PATCH /app/hook/config", asked -> {
            asked.request().json().forEachEntry((name, value) -> hook.config.put(name, value.asString()));
            return config(hook);
        });
        routes.asApp("GET /app/hook/deliveries", asked -> {
            long before = asked.get("cursor") == null ? Long.MAX_VALUE : asked.number("cursor");
            long size = Math.min(100, asked.get("per_page") == null ? 30 : asked.number("per_page"));
            List<Hook.Attempt> rest =
                    hook.log.stream().filter(attempt -> attempt.id() < before).toList();
            Response page = Response.json(
                    200, rest.stream().limit(size).map(Hook.Attempt::view).toList());
            return rest.size() > size
                    ? asked.linked(
                            page,
                            "per_page=" + size + "&cursor="
                                    + rest.get((int) size - 1).id())
                    : page;
        });
        routes.asApp("POST /app/hook/deliveries/{delivery_id}/attempts", asked -> {
            Hook.Attempt attempt = found(hook.log.stream()
                    .filter(each -> each.id() == asked.number("delivery_id"))
                    .findFirst());
            hook.deliver(attempt.guid(), attempt.event(), attempt.body(), /* again= */ true);
            return Response.json(202, Map.of());
        });
    }

    private static Response config(Hook hook) {
        Map<String, String> shown = new TreeMap<>(hook.config);
        shown.replace("secret", "********");
        return Response.json(200, shown);
    }

    private static Stream<Org> installed(World world) {
        return world.orgs.stream().filter(org -> org.installation != null);
    }

    private static Map<String, Object> installation(World world, Org org) {
        return object(
                "id",
                org.installation,
                "app_id",
                world.appId,
                "account",
                org.view(),
                "permissions",
                world.permissions,
                "events",
                world.hook.events,
                "suspended_at",
                org.suspended ? "2020-01-01T00:00:00Z" : null);
    }
}
