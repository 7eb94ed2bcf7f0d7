package dev.countersign.platform.http;

import java.util.List;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * Where requests may go, besides the public internet.
 *
 * @param allow {@code loopback}, {@code private}, host names, addresses or CIDR ranges
 */
@ConfigurationProperties("countersign.outbound")
public record OutboundProperties(@DefaultValue List<String> allow) {
    public boolean reachesThisMachine() {
        return new AllowList(allow).reachesThisMachine();
    }
}
