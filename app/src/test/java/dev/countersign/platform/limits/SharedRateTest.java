package dev.countersign.platform.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.Limits;
import dev.countersign.platform.RedisProperties;
import dev.countersign.testing.Redis;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Two replicas and a real Redis. The rate is one request a minute, so that no token comes back during a check. */
@Timeout(180)
class SharedRateTest {

    @TempDir
    Path folder;

    private Redis redis;
    private RateLimiter first;
    private RateLimiter second;

    @BeforeEach
    void startReplicasWithRedisDown() throws IOException {
        redis = new Redis(folder);
        Limits limits = Settings.limits(Map.of("requests-per-minute", 1));
        first = new RateLimiter(limits, redis.settings());
        second = new RateLimiter(limits, redis.settings());
    }

    @AfterEach
    void stop() {
        first.close();
        second.close();
        redis.close();
    }

    private void awaitSharing() {
        Tenant.soon().until(() -> {
            String credential = UUID.randomUUID().toString();
            return first.take(credential).isEmpty() && second.take(credential).isPresent();
        });
    }

    private void assertEachCountsAlone() {
        String credential = UUID.randomUUID().toString();
        assertThat(first.take(credential)).isEmpty();
        assertThat(second.take(credential)).isEmpty();
        assertThat(first.take(credential)).isPresent();
    }

    @Test
    void replicasShareWhileRedisIsUpAndCountAloneWhileItIsDown() throws Exception {
        assertEachCountsAlone();

        redis.start();
        awaitSharing();
        assertThat(first.take("spent")).isEmpty();

        redis.kill();
        assertEachCountsAlone();
        assertThat(first.take("spent")).isPresent();

        redis.start();
        awaitSharing();
    }

    @Test
    void aRedisThatHangsIsGivenUpAndTakenBack() throws IOException {
        redis.start();
        awaitSharing();

        redis.signal("STOP");
        // If each of these waited for Redis, they would outlast the test's timeout many times over.
        for (int i = 0; i < 2000; i++) {
            assertEachCountsAlone();
        }

        redis.signal("CONT");
        awaitSharing();
    }

    @Test
    void aMalformedAddressIsRefusedWithoutItsPassword() {
        assertThatThrownBy(new RedisProperties("redis://:hush hush@127.0.0.1", Duration.ZERO)::address)
                .hasMessageContaining("COUNTERSIGN_REDIS_URL")
                .hasMessageNotContaining("hush")
                .hasNoCause();
    }
}
