package dev.countersign.platform;

import java.net.URI;
import org.springframework.core.env.Environment;
import org.springframework.stereotype.Component;

/** The address at which Git hosts and people reach this server. */
@Component
public final class PublicUrl {
    private final Environment environment;
    private final String configured;

    PublicUrl(Environment environment) {
        this.environment = environment;
        this.configured =
                environment.getProperty("countersign.public-url", "").strip().replaceAll("/+$", "");
        if (!configured.isEmpty() && WebAddresses.parse(configured).isEmpty()) {
            throw new StartupException(
                    "COUNTERSIGN_PUBLIC_URL must be an address such as https://countersign.example.com");
        }
    }

    public URI of(String path) {
        return URI.create(
                configured.isEmpty()
                        ? "http://127.0.0.1:" + environment.getRequiredProperty("local.server.port") + path
                        : configured + path);
    }
}
