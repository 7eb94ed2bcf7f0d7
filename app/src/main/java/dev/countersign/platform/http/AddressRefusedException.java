package dev.countersign.platform.http;

import java.net.UnknownHostException;

/**
 * The operator does not allow connections to where a name leads. It extends the only exception that a resolver may
 * throw. The message leaves the address out, since tenants read it.
 */
public final class AddressRefusedException extends UnknownHostException {
    AddressRefusedException(String host) {
        super("Connections to " + host + " are refused because its address is not public. The operator can allow it"
                + " by adding the host name, a CIDR range, 'loopback' or 'private' to COUNTERSIGN_OUTBOUND_ALLOW.");
    }
}
