package dev.countersign.hosts.github;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.hosts.HostRepository;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;

/** What outlives one piece of work. Tenants share it, so every key starts with a credential's fingerprint. */
final class AppCache {
    private static final int MAX_ENTRIES = 10_000;
    private static final int MAX_REPOSITORIES = 100_000;
    private static final Duration MARGIN = Duration.ofMinutes(3);

    record Token(String text, Instant end) {
        @Override
        public String toString() {
            return "Token[until " + end + "]";
        }
    }

    /** @param owner an account's id, a repository's id, or empty for the App itself */
    record Key(String fingerprint, String owner) {}

    final Cache<Key, Installation> installations = bounded(MAX_ENTRIES);
    final Cache<Key, String> botIds = bounded(MAX_ENTRIES);

    /** Where each was last seen, which is only ever a place to look first. */
    final Cache<Key, HostRepository> repositories = bounded(MAX_REPOSITORIES);

    private final Cache<Key, Token> tokens = bounded(MAX_ENTRIES);
    private final Clock clock;

    AppCache(Clock clock) {
        this.clock = clock;
    }

    /** Holds no lock while a new one is fetched, so that a slow host delays no other. Two at once are both good. */
    String token(Key key, Function<Instant, Token> fresh) {
        Instant now = clock.instant();
        Token token = tokens.getIfPresent(key);
        if (token == null || !now.plus(MARGIN).isBefore(token.end())) {
            token = fresh.apply(now);
            tokens.put(key, token);
        }
        return token.text();
    }

    void dropToken(Key key) {
        tokens.invalidate(key);
    }

    private static <V> Cache<Key, V> bounded(int size) {
        return Caffeine.newBuilder()
                .maximumSize(size)
                .expireAfterAccess(Duration.ofDays(1))
                .build();
    }
}
