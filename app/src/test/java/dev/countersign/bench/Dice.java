package dev.countersign.bench;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Seeded choices, so that every run has the same data. */
final class Dice {
    private static final List<String> WORDS = List.of(("account basket billing cache client config consent coupon"
                    + " customer export gateway history import index invoice ledger limit locale message metric order"
                    + " parser payment profile queue quota refund report retry router schema search session shipment"
                    + " storage stream token upload vendor worker")
            .split(" ", -1));

    private final Random random;

    Dice(long seed) {
        this.random = new Random(seed);
    }

    int between(int least, int most) {
        return random.nextInt(least, most + 1);
    }

    boolean oneIn(int count) {
        return random.nextInt(count) == 0;
    }

    <T> T pick(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }

    String words(int count, String separator) {
        return Stream.generate(() -> pick(WORDS)).limit(count).collect(Collectors.joining(separator));
    }

    String path() {
        return "src/" + words(between(2, 4), "/") + pick(List.of(".java", ".ts", ".py", ".go", ".sql"));
    }

    String sha() {
        return hex(20);
    }

    String hex(int bytes) {
        return HexFormat.of().formatHex(bytes(bytes));
    }

    byte[] bytes(int count) {
        byte[] bytes = new byte[count];
        random.nextBytes(bytes);
        return bytes;
    }
}
