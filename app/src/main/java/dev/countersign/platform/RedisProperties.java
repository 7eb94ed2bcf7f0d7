package dev.countersign.platform;

import io.lettuce.core.RedisURI;
import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The Redis that replicas share.
 *
 * @param url blank when there is none
 * @param timeout the longest that a request waits for it
 */
@ConfigurationProperties("countersign.redis")
public record RedisProperties(
        @DefaultValue("") String url, @DefaultValue("100ms") Duration timeout) {
    public RedisURI address() {
        try {
            return RedisURI.create(url.strip());
        } catch (IllegalArgumentException e) {
            // The cause quotes the address, with its password.
            throw new StartupException("COUNTERSIGN_REDIS_URL must be an address such as redis://redis:6379");
        }
    }

    /** Leaves out the address, which may hold a password. */
    @Override
    public String toString() {
        return "RedisProperties[timeout=" + timeout + "]";
    }
}
