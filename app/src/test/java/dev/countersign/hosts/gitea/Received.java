package dev.countersign.hosts.gitea;

import dev.countersign.hosts.Delivery;
import java.util.function.Function;

@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Received(Function<String, String> headers, byte[] body) implements Delivery {
    @Override
    public String header(String name) {
        return headers.apply(name);
    }
}
