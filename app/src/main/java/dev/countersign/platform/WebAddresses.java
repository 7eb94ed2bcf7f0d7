package dev.countersign.platform;

import static java.util.Objects.requireNonNullElse;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Reads the base address of a web server. */
public final class WebAddresses {
    private static final int MAX_PORT = 65_535;

    private WebAddresses() {}

    /** Empty unless it is http or https, with a host and with no credentials, query or fragment. */
    public static Optional<URI> parse(String text) {
        URI uri;
        try {
            uri = new URI(text.strip().replaceAll("/+$", ""));
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
        String scheme = requireNonNullElse(uri.getScheme(), "").toLowerCase(Locale.ROOT);
        boolean plain = uri.getRawUserInfo() == null && uri.getRawQuery() == null && uri.getRawFragment() == null;
        if (!List.of("http", "https").contains(scheme) || uri.getHost() == null || uri.getPort() > MAX_PORT || !plain) {
            return Optional.empty();
        }
        boolean defaultPort = uri.getPort() == -1 || uri.getPort() == (scheme.equals("https") ? 443 : 80);
        return Optional.of(URI.create(scheme + "://" + uri.getHost().toLowerCase(Locale.ROOT)
                + (defaultPort ? "" : ":" + uri.getPort()) + uri.getRawPath()));
    }
}
