package dev.countersign.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.net.URI;
import java.util.UUID;

/** Posts as Gitea does, on a bare socket, since an HTTP client would take a good share of the same two cores. */
final class WebhookSender implements IntakeBench.Sender {
    private final URI address;
    private Socket socket;
    private BufferedReader answers;

    WebhookSender(URI address) throws IOException {
        this.address = address;
        connect();
    }

    private void connect() throws IOException {
        socket = new Socket(address.getHost(), address.getPort());
        socket.setTcpNoDelay(true);
        answers = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    }

    @Override
    public void send(IntakeBench.Event event) throws IOException {
        var request = new ByteArrayOutputStream(event.body().length + 400);
        request.writeBytes(("POST " + address.getPath()
                        + " HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nX-Gitea-Event-Type: pull_request_sync\r\nX-Gitea-Delivery: "
                        + UUID.randomUUID() + "\r\nX-Gitea-Signature: " + event.signature() + "\r\nContent-Length: "
                        + event.body().length + "\r\n\r\n")
                .getBytes(UTF_8));
        request.writeBytes(event.body());
        request.writeTo(socket.getOutputStream());
        Round.check(answers.readLine().contains(" 202"), "a delivery is accepted");
        boolean closing = false;
        for (String header = answers.readLine(); !header.isEmpty(); header = answers.readLine()) {
            closing |= header.equals("Connection: close");
        }
        if (closing) {
            close();
            connect();
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
