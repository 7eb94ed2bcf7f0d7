package dev.countersign.sync;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.access.Open;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.platform.Actor;
import dev.countersign.platform.ApiError;
import dev.countersign.platform.Frames;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Limits;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.http.ResponseEntity;
import org.springframework.util.unit.DataSize;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Takes a host's deliveries. A 2xx answer means that the delivery, and the work that it asks for, are committed. */
@RestController
class WebhookController {

    /** What never changes about a connection. */
    private record Addressee(Actor system, HostAdapter adapter, String secret) {
        @Override
        public String toString() {
            return "Addressee in " + system.organizationId();
        }
    }

    private final Cache<UUID, Addressee> addressees = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();
    private final Transactions transactions;
    private final HostClients clients;
    private final Deliveries deliveries;
    private final DataSize limit;

    WebhookController(Transactions transactions, HostClients clients, Deliveries deliveries, Limits limits) {
        this.transactions = transactions;
        this.clients = clients;
        this.deliveries = deliveries;
        this.limit = limits.webhookSize();
    }

    @PostMapping("/webhooks/{connectionId}")
    @Open(because = "a delivery is signed with its connection's secret")
    ResponseEntity<?> receive(@PathVariable String connectionId, HttpServletRequest request) throws IOException {
        UUID key = Ids.uuid(connectionId).orElseThrow(NotFoundException::new);
        Addressee addressee = addressees.get(key, this::lookUp);
        byte[] body = request.getInputStream().readNBytes(Math.toIntExact(limit.toBytes() + 1));
        if (body.length > limit.toBytes()) {
            return ApiError.response(
                    HttpStatus.CONTENT_TOO_LARGE,
                    "The delivery is larger than the limit of " + limit.toBytes() + " bytes.");
        }
        Delivery delivery = delivery(request, body);
        if (!addressee.adapter().isAuthentic(delivery, addressee.secret())) {
            return ApiError.response(
                    HttpStatus.UNAUTHORIZED,
                    "The signature is missing, or was not made with this connection's webhook secret.");
        }
        byte[] packed = Frames.pack(body);
        transactions.writeAndForget(addressee.system(), tx -> {
            // Ahead of the rows that routing takes, as when the connection is deleted.
            HostConnection connection = HostConnections.hold(tx, key);
            deliveries.accept(
                    tx,
                    connection,
                    addressee.adapter().read(delivery, connection.settings().statusContext()),
                    packed);
        });
        return ResponseEntity.accepted().build();
    }

    private Addressee lookUp(UUID key) {
        Actor system = Actor.system(transactions
                .directory(sql -> HostConnections.organizationOf(sql, key))
                .orElseThrow(NotFoundException::new));
        HostConnection connection = transactions.read(system, tx -> HostConnections.get(tx, key));
        return new Addressee(system, clients.adapter(connection.kind()), clients.webhookSecret(connection));
    }

    @ExceptionHandler(Deliveries.RepeatedException.class)
    ResponseEntity<Void> repeated() {
        return ResponseEntity.accepted().build();
    }

    @ExceptionHandler
    ResponseEntity<ApiError> malformed(MalformedDeliveryException fault) {
        return ApiError.response(HttpStatus.BAD_REQUEST, String.valueOf(fault.getMessage()));
    }

    private static Delivery delivery(HttpServletRequest request, byte[] body) {
        return new Delivery() {
            @Override
            public @Nullable String header(String name) {
                return request.getHeader(name);
            }

            @Override
            public byte[] body() {
                return body;
            }
        };
    }
}
