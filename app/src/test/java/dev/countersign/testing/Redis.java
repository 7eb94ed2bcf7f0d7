package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.RedisProperties;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/** A real Redis on a port of its own, which is down until it is started. */
public final class Redis implements AutoCloseable {
    private final Path program = Programs.require("redis-server");
    private final Path folder;
    private final int port = Ports.free();
    private Process process;

    public Redis(Path folder) {
        this.folder = folder;
    }

    public RedisProperties settings() {
        return new RedisProperties("redis://:hush@127.0.0.1:" + port, Duration.ofSeconds(1));
    }

    public void start() throws IOException {
        process = new ProcessBuilder(
                        program.toString(), "--bind", "127.0.0.1", "--port", "" + port, "--requirepass", "hush")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    public void signal(String name) {
        assertThat(Run.of(new ProcessBuilder("bash", "-c", "kill -" + name + " " + process.pid()))
                        .exit())
                .isZero();
    }

    public void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    @Override
    public void close() {
        kill();
    }
}
