package dev.countersign.platform.http;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.stream.Stream;
import org.apache.hc.client5.http.DnsResolver;

/** Hands the client only allowed addresses. It connects to exactly these, so a name cannot change after the check. */
final class CheckingResolver implements DnsResolver {
    interface Lookup {
        InetAddress[] addresses(String host) throws UnknownHostException;
    }

    private final AllowList allowList;
    private final Lookup lookup;

    CheckingResolver(AllowList allowList, Lookup lookup) {
        this.allowList = allowList;
        this.lookup = lookup;
    }

    @Override
    public InetAddress[] resolve(String host) throws UnknownHostException {
        InetAddress[] allowed = Stream.of(lookup.addresses(host))
                .filter(address -> allowList.allows(host, address))
                .toArray(InetAddress[]::new);
        if (allowed.length == 0) {
            throw new AddressRefusedException(host);
        }
        return allowed;
    }

    @Override
    public String resolveCanonicalHostname(String host) {
        return host;
    }
}
