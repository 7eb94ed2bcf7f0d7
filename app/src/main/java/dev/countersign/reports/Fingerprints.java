package dev.countersign.reports;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.ScannerType;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Ids that a finding keeps from one commit to the next. Stored findings carry them, so a change here makes all new. */
final class Fingerprints {
    /** @param line orders findings that share a key, and is no part of the id */
    record Identity(String key, int line) {}

    private Fingerprints() {}

    /** One id for each identity, in their order. Findings that look alike are numbered, so one more of them is new. */
    static List<String> of(ScannerType type, String tool, List<Identity> identities) {
        String[] ids = new String[identities.size()];
        Map<String, Integer> occurrences = new HashMap<>();
        IntStream.range(0, ids.length)
                .boxed()
                .sorted(Comparator.comparingInt(i -> identities.get(i).line()))
                .forEachOrdered(i -> {
                    String key = identities.get(i).key();
                    ids[i] = digest(
                            type.name(),
                            tool,
                            key,
                            occurrences.merge(key, 1, Integer::sum).toString());
                });
        return List.of(ids);
    }

    static String digest(String... parts) {
        try {
            MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
            for (String part : parts) {
                byte[] bytes = part.getBytes(UTF_8);
                sha256.update(
                        ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
                sha256.update(bytes);
            }
            return HexFormat.of().formatHex(sha256.digest(), 0, 20);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }
}
