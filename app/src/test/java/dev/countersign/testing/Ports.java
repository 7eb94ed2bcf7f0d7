package dev.countersign.testing;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicInteger;

public final class Ports {
    /** Below the range that the system gives to outgoing connections, so that none takes the port while its server is down. */
    private static final AtomicInteger NEXT =
            new AtomicInteger(20_000 + (int) (ProcessHandle.current().pid() % 100) * 100);

    private Ports() {}

    public static int free() {
        while (true) {
            try (ServerSocket socket =
                    new ServerSocket(NEXT.getAndIncrement(), 1, InetAddress.getAllByName("127.0.0.1")[0])) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                // Then the next.
            }
        }
    }
}
