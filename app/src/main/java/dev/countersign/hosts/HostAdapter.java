package dev.countersign.hosts;

import dev.countersign.platform.secrets.RandomSecrets;
import java.net.URI;

/** What there is to know about one kind of host. Each kind has one bean. */
public interface HostAdapter {
    HostKind kind();

    /** Makes no request. */
    GitHost connect(HostEndpoint endpoint);

    /** A login through an OAuth application that is registered on the host with this callback. Makes no request. */
    HostLogin login(URI baseUrl, String clientId, String clientSecret, URI callback);

    /** A random secret, in a form that the host takes. */
    default String newWebhookSecret() {
        return RandomSecrets.next();
    }

    /** Whether the delivery was signed with this secret. Takes the same time for every wrong signature. */
    boolean isAuthentic(Delivery delivery, String secret);

    /**
     * What an authentic delivery asks us to read again.
     *
     * @param ours the connection's, to tell our statuses from other checks
     * @throws MalformedDeliveryException when the body is not what its event promises
     */
    HostEvent read(Delivery delivery, StatusContext ours);

    /** The same for a stored delivery, from the {@link HostEvent#type} that it was given. */
    HostEvent.Subject subject(String type, byte[] body, StatusContext ours);
}
