package dev.countersign.access.oidc;

import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.JWKSource;
import com.nimbusds.jose.proc.SecurityContext;
import dev.countersign.access.oidc.ProviderDocuments.UnusableException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * One provider's keys, read again when they are old or a token names an unknown one.
 *
 * <p>Nimbus's own caching source reads the system clock, and reports a junk key id as an outage once it is
 * rate-limited.
 */
final class SigningKeys implements JWKSource<SecurityContext> {
    static final Duration LIFETIME = Duration.ofMinutes(5);
    /** Follows a read that failed or that a token provoked, since anyone can send a token. */
    static final Duration PAUSE = Duration.ofSeconds(15);
    /** Short, so that a provider that hangs holds one request thread and not all of them. */
    private static final Duration WAIT_FOR_READER = Duration.ofSeconds(3);

    private record Copy(JWKSet keys, Instant expiry) {}

    private final ProviderDocuments documents;
    private final URI url;
    private final Clock clock;
    private final Lock reading = new ReentrantLock();
    private volatile Copy copy = new Copy(new JWKSet(), Instant.MIN);
    private volatile @Nullable UnusableException lastFailure;
    private volatile Instant pausedUntil = Instant.MIN;

    SigningKeys(ProviderDocuments documents, URI url, Clock clock) {
        this.documents = documents;
        this.url = url;
        this.clock = clock;
    }

    @Override
    public List<JWK> get(JWKSelector selector, @Nullable SecurityContext context) throws KeySourceException {
        List<JWK> known = select(selector).orElse(List.of());
        if (!known.isEmpty()) {
            return known;
        }
        if (awaitTurn()) {
            try {
                // Whoever had the turn before may have done the work.
                if (select(selector).orElse(List.of()).isEmpty()
                        && !clock.instant().isBefore(pausedUntil)) {
                    read();
                }
            } finally {
                reading.unlock();
            }
        }
        return select(selector).orElseThrow(this::outage);
    }

    /** Empty when the copy is too old to trust: a key in it may have been withdrawn. */
    private Optional<List<JWK>> select(JWKSelector selector) {
        Copy current = copy;
        return clock.instant().isBefore(current.expiry())
                ? Optional.of(selector.select(current.keys()))
                : Optional.empty();
    }

    private void read() throws KeySourceException {
        boolean provoked = clock.instant().isBefore(copy.expiry());
        try {
            copy = new Copy(documents.keys(url), clock.instant().plus(LIFETIME));
            lastFailure = null;
            if (provoked) {
                pausedUntil = clock.instant().plus(PAUSE);
            }
        } catch (UnusableException e) {
            lastFailure = e;
            pausedUntil = clock.instant().plus(PAUSE);
            throw outage();
        }
    }

    private boolean awaitTurn() {
        try {
            return reading.tryLock(WAIT_FOR_READER.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private KeySourceException outage() {
        UnusableException failure = lastFailure;
        return failure == null
                ? new KeySourceException(url + " is slow to answer.")
                : new KeySourceException(failure.getMessage(), failure);
    }
}
