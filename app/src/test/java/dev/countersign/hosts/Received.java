package dev.countersign.hosts;

import java.util.function.Function;

@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Received(Function<String, String> headers, byte[] body) implements Delivery {
    @Override
    public String header(String name) {
        return headers.apply(name);
    }
}
