package dev.countersign.hosts;

import java.net.URI;

/** What there is to know about one kind of host. Each kind has one bean. */
public interface HostAdapter {
    HostKind kind();

    /** Makes no request. */
    GitHost connect(URI baseUrl, String token);

    /** A login through an OAuth application that is registered on the host with this callback. Makes no request. */
    HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback);

    /** Whether the delivery was signed with this secret. Takes the same time for every wrong signature. */
    boolean isAuthentic(Delivery delivery, String secret);

    /**
     * What an authentic delivery asks us to read again.
     *
     * @throws MalformedDeliveryException when the body is not what its event promises
     */
    HostEvent read(Delivery delivery);
}
