package dev.countersign.hosts.rest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.HostRepository;
import java.net.URLEncoder;
import org.jspecify.annotations.Nullable;

/**
 * One request to a host's API.
 *
 * @param path below the API's root, encoded, with its query
 * @param body what is sent as JSON
 * @param accept the media type to ask for, if not the host's usual one
 */
public record Call(
        String method,
        String path,
        Right need,
        @Nullable Object body,
        @Nullable String accept) {
    /** What a call takes, to tell the connection's owner when the host refuses it. */
    public interface Right {
        /** Follows "The call needs". */
        String words();
    }

    public Call(String method, String path, Right need, @Nullable Object body) {
        this(method, path, need, body, null);
    }

    public static Call get(String path, Right need) {
        return new Call("GET", path, need, null);
    }

    /** A repository's place in the APIs of Gitea and GitHub. */
    public static String path(HostRepository repository) {
        return "/repos/" + encode(repository.namespace()) + "/" + encode(repository.name());
    }

    public static String encode(String segment) {
        return URLEncoder.encode(segment, UTF_8).replace("+", "%20");
    }

    /** Keeps slashes, since some proxies refuse an encoded one. */
    public static String encodeKeepingSlashes(String name) {
        return encode(name).replace("%2F", "/");
    }

    public Call with(String parameters) {
        return new Call(method, path + (path.contains("?") ? "&" : "?") + parameters, need, body, accept);
    }

    public Call accepting(String mediaType) {
        return new Call(method, path, need, body, mediaType);
    }

    public boolean isRead() {
        return method.equals("GET");
    }

    String pathAlone() {
        return path.replaceFirst("\\?.*", "");
    }

    @Override
    public String toString() {
        return method + " " + pathAlone();
    }
}
