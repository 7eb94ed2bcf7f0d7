package dev.countersign.platform.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.Limits;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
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
    private final Path program = Programs.require("redis-server");

    @TempDir
    Path folder;

    private int port;
    private Process redis;
    private RateLimiter first;
    private RateLimiter second;

    @BeforeEach
    void startReplicasWithRedisDown() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getAllByName("127.0.0.1")[0])) {
            port = free.getLocalPort();
        }
        Limits limits = Settings.limits(Map.of("requests-per-minute", 1));
        RedisProperties settings = new RedisProperties("redis://:hush@127.0.0.1:" + port, Duration.ofSeconds(1));
        first = new RateLimiter(limits, settings);
        second = new RateLimiter(limits, settings);
    }

    @AfterEach
    void stop() throws InterruptedException {
        first.close();
        second.close();
        if (redis != null) {
            redis.destroyForcibly().waitFor();
        }
    }

    private void startRedis() throws IOException {
        redis = new ProcessBuilder(
                        program.toString(), "--bind", "127.0.0.1", "--port", "" + port, "--requirepass", "hush")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private void signalRedis(String signal) {
        Run kill = Run.of(new ProcessBuilder("bash", "-c", "kill -" + signal + " " + redis.pid()));
        assertThat(kill.exit()).isZero();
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

        startRedis();
        awaitSharing();
        assertThat(first.take("spent")).isEmpty();

        redis.destroyForcibly().waitFor();
        assertEachCountsAlone();
        assertThat(first.take("spent")).isPresent();

        startRedis();
        awaitSharing();
    }

    @Test
    void aRedisThatHangsIsGivenUpAndTakenBack() throws IOException {
        startRedis();
        awaitSharing();

        signalRedis("STOP");
        // If each of these waited for Redis, they would outlast the test's timeout many times over.
        for (int i = 0; i < 2000; i++) {
            assertEachCountsAlone();
        }

        signalRedis("CONT");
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
