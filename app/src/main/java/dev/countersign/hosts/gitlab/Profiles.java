package dev.countersign.hosts.gitlab;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.platform.Hashes;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Other people's accounts. GitLab allows 300 look-ups in 10 minutes, so the answers are kept. */
final class Profiles {
    private static final int MAX_CANDIDATES = 5;

    private record Profile(HostAccount account, String publicAddress) {}

    /** Tenants share the memory, and what an account shows depends on who asks. */
    private record Key(String credential, String subject) {}

    /** Outlives a connection's client. */
    static final class Memory {
        private static final int MAX_ENTRIES = 50_000;

        private final Cache<Key, Optional<Profile>> byId;
        private final Cache<Key, Optional<HostAccount>> byAddress;
        private final Cache<Key, HostAccount> lastSeen;

        Memory(Clock clock) {
            byId = bounded(clock, Duration.ofHours(1));
            byAddress = bounded(clock, Duration.ofHours(1));
            lastSeen = bounded(clock, Duration.ofDays(1));
        }

        private static <V> Cache<Key, V> bounded(Clock clock, Duration life) {
            return Caffeine.newBuilder()
                    .maximumSize(MAX_ENTRIES)
                    .expireAfterWrite(life)
                    .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                    .build();
        }
    }

    private final Api api;
    private final String credential;
    private final Memory memory;

    Profiles(Api api, HostEndpoint endpoint, Memory memory) {
        this.api = api;
        this.credential = endpoint.fingerprint();
        this.memory = memory;
    }

    Optional<HostAccount> withId(String id) {
        return profile(id).map(Profile::account);
    }

    /** Asks GitLab whatever is remembered. */
    Optional<HostAccount> current(String id) {
        memory.byId.invalidate(new Key(credential, id));
        return withId(id);
    }

    /** While the limit is spent, the account as it was last seen, if it was. */
    Optional<HostAccount> bestKnown(String id) {
        try {
            return withId(id);
        } catch (HostException e) {
            if (e.reason() != HostException.Reason.RATE_LIMITED) {
                throw e;
            }
            return Optional.ofNullable(memory.lastSeen.getIfPresent(new Key(credential, id)));
        }
    }

    /** The search also matches names, so a hit counts only by its public address. */
    Optional<HostAccount> withPublicAddress(String address) {
        Call search = Call.get("/users?per_page=" + MAX_CANDIDATES + "&search=" + Call.encode(address), Need.TOKEN);
        // An address is as long as a commit's maker likes.
        return remembered(
                memory.byAddress,
                Hashes.sha256(address),
                () -> api.json(search).list().stream()
                        .flatMap(hit -> profile(hit.id()).stream())
                        .filter(profile -> profile.publicAddress().equals(address))
                        .findFirst()
                        .map(Profile::account));
    }

    private Optional<Profile> profile(String id) {
        return remembered(memory.byId, id, () -> {
            Optional<Profile> found = api.find(Call.get("/users/" + Call.encode(id), Need.TOKEN))
                    .map(user -> new Profile(Accounts.read(user), CommitPeople.address(user.at("public_email"))));
            found.ifPresent(profile -> memory.lastSeen.put(new Key(credential, id), profile.account()));
            return found;
        });
    }

    /** Holds no lock while it asks, so that a slow host delays no other. */
    private <V> V remembered(Cache<Key, V> cache, String subject, Supplier<V> ask) {
        Key key = new Key(credential, subject);
        V value = cache.getIfPresent(key);
        if (value == null) {
            value = ask.get();
            cache.put(key, value);
        }
        return value;
    }
}
