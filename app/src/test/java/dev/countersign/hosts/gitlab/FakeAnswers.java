package dev.countersign.hosts.gitlab;

import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** GitLab's ways of answering. */
final class FakeAnswers {
    private static final int DEFAULT_PAGE = 20;
    private static final int MAX_PAGE = 100;

    private FakeAnswers() {}

    /** From names and values in turn. A value may be null. */
    static Map<String, Object> object(Object... fields) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < fields.length; i += 2) {
            object.put((String) fields[i], fields[i + 1] instanceof Instant time ? time.toString() : fields[i + 1]);
        }
        return object;
    }

    static Response ok(Object body) {
        return Response.json(200, body);
    }

    static Response created(Object body) {
        return Response.json(201, body);
    }

    static Response page(Request request, Stream<?> items) {
        List<?> all = items.toList();
        int size = Math.min(MAX_PAGE, Integer.parseInt(request.query().getOrDefault("per_page", "" + DEFAULT_PAGE)));
        int number = Integer.parseInt(request.query().getOrDefault("page", "1"));
        boolean more = all.size() > number * size;
        String link = "<http://" + request.header("Host") + request.path() + "?per_page=" + size + "&page=";
        return ok(all.stream().skip((number - 1L) * size).limit(size).toList())
                .with("X-Page", number)
                .with("X-Per-Page", size)
                .with("X-Total", all.size())
                .with("X-Next-Page", more ? number + 1 : "")
                .with("Link", (more ? link + (number + 1) + ">; rel=\"next\", " : "") + link + "1>; rel=\"first\"");
    }

    static FakeServer.Refusal refusal(int status, Object message) {
        return new FakeServer.Refusal(Response.json(status, Map.of("message", message)));
    }

    static FakeServer.Refusal notFound(String what) {
        return refusal(404, "404 " + what + " Not Found");
    }
}
