package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A client of the protocol graphql-ws. */
public final class Socket implements AutoCloseable {
    private static final JsonMapper JSON = new JsonMapper();

    private final BlockingQueue<JsonNode> received = new LinkedBlockingQueue<>();
    private final WebSocket socket;

    /** Sends the token in the first message, as a browser has to. The headers are names and values in turn. */
    public Socket(Api as, String... headers) {
        WebSocket.Builder builder =
                HttpClient.newHttpClient().newWebSocketBuilder().subprotocols("graphql-transport-ws");
        for (int i = 0; i < headers.length; i += 2) {
            builder.header(headers[i], headers[i + 1]);
        }
        socket = builder.buildAsync(
                        URI.create(as.server().toString().replaceFirst("^http", "ws") + "/graphql"),
                        new WebSocket.Listener() {
                            private final StringBuilder text = new StringBuilder();

                            @Override
                            public CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
                                text.append(part);
                                if (last) {
                                    received.add(JSON.readTree(text.toString()));
                                    text.setLength(0);
                                }
                                from.request(1);
                                return null;
                            }

                            @Override
                            public CompletionStage<?> onClose(WebSocket from, int status, String reason) {
                                received.add(JSON.valueToTree(Map.of("type", "closed " + status)));
                                return null;
                            }
                        })
                .join();
        send(Map.of(
                "type",
                "connection_init",
                "payload",
                as.token() == null ? Map.of() : Map.of("Authorization", "Bearer " + as.token())));
    }

    public static Socket subscribe(Api as, String document) {
        Socket socket = new Socket(as);
        assertThat(socket.next()).contains("connection_ack");
        socket.send(Map.of("type", "subscribe", "id", "1", "payload", Map.of("query", document)));
        return socket;
    }

    /** As JSON. It waits for less than the server's regular look takes, so that only an announced change can bring it. */
    public String next() {
        try {
            JsonNode message = received.poll(12, TimeUnit.SECONDS);
            assertThat(message).as("a message").isNotNull();
            return message.path("type").asString().equals("ping") ? next() : message.toString();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    /** Passes over those before it. */
    public String await(String words) {
        String message = next();
        return message.contains(words) ? message : await(words);
    }

    private void send(Map<String, ?> message) {
        socket.sendText(JSON.writeValueAsString(message), true).join();
    }

    @Override
    public void close() {
        socket.abort();
    }
}
