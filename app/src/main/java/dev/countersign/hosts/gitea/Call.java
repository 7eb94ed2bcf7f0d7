package dev.countersign.hosts.gitea;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.HostRepository;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/**
 * One request to the API.
 *
 * @param path below {@code /api/v1}, encoded, with its query
 */
record Call(String method, String path, Need need, @Nullable Object body) {

    static Call get(String path, Need need) {
        return new Call("GET", path, need, null);
    }

    static String path(HostRepository repository) {
        return "/repos/" + encode(repository.namespace()) + "/" + encode(repository.name());
    }

    static String encode(String segment) {
        return URLEncoder.encode(segment, UTF_8).replace("+", "%20");
    }

    /** Keeps slashes, since some proxies refuse an encoded one. */
    static String encodeKeepingSlashes(String name) {
        return encode(name).replace("%2F", "/");
    }

    Call with(String parameters) {
        return new Call(method, path + (path.contains("?") ? "&" : "?") + parameters, need, body);
    }

    @Override
    public String toString() {
        return method + " /api/v1" + path.replaceFirst("\\?.*", "");
    }
}
