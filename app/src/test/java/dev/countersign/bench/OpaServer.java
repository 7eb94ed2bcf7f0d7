package dev.countersign.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** {@code opa run --server} on loopback, called over one kept connection with as little of a client as can be. */
final class OpaServer implements AutoCloseable {
    private final Process process;
    private final Socket socket;
    private final InputStream in;

    /** Each policy is given the package of its place in the list. */
    OpaServer(String opa, List<String> policies, Path folder) throws IOException, InterruptedException {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        for (int i = 0; i < policies.size(); i++) {
            Files.writeString(
                    folder.resolve(i + ".rego"), policies.get(i).replace("package spacelift", "package p" + i));
        }
        this.process = new ProcessBuilder(
                        opa,
                        "run",
                        "--server",
                        "--skip-version-check",
                        "--log-level=error",
                        "--addr=127.0.0.1:" + port,
                        folder.toString())
                .inheritIO()
                .start();
        this.socket = connect(port);
        socket.setTcpNoDelay(true);
        this.in = new BufferedInputStream(socket.getInputStream());
    }

    static byte[] request(int policy, String input) {
        String body = "{\"input\":" + input + "}";
        return ("POST /v1/data/p" + policy + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                        + body.getBytes(UTF_8).length + "\r\n\r\n" + body)
                .getBytes(UTF_8);
    }

    /** The answer's body, not parsed. */
    byte[] send(byte[] request) throws IOException {
        socket.getOutputStream().write(request);
        int length = -1;
        for (String header = line(); !header.isEmpty(); header = line()) {
            if (header.startsWith("Content-Length: ")) {
                length = Integer.parseInt(header.substring(header.indexOf(' ') + 1));
            }
        }
        if (length >= 0) {
            return in.readNBytes(length);
        }
        ByteArrayOutputStream chunks = new ByteArrayOutputStream();
        do {
            length = Integer.parseInt(line(), 16);
            chunks.write(in.readNBytes(length));
            line();
        } while (length > 0);
        return chunks.toByteArray();
    }

    @Override
    public void close() throws IOException {
        process.destroy();
        socket.close();
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                throw new IOException("opa closed the connection");
            }
            line.append((char) c);
        }
        return line.toString().strip();
    }

    private Socket connect(int port) throws IOException, InterruptedException {
        while (true) {
            try {
                return new Socket(InetAddress.getLoopbackAddress(), port);
            } catch (IOException e) {
                if (process.waitFor(50, TimeUnit.MILLISECONDS)) {
                    throw e;
                }
            }
        }
    }
}
