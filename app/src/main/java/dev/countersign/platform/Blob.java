package dev.countersign.platform;

import static dev.countersign.db.Tables.BLOBS;

import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/** A large value under the hash of its content, so that it is stored once however many rows name it. */
public final class Blob {
    private final Object value;
    private final String hash;

    private Blob(Object value) {
        this.value = value;
        this.hash = StoredJson.digest(value);
    }

    /** The value must not change afterwards. */
    public static Blob of(Object value) {
        return new Blob(value);
    }

    public String hash() {
        return hash;
    }

    public <T> T value(Class<T> type) {
        return type.cast(value);
    }

    /** Stores those that are not there yet. */
    public static void store(Tx tx, Collection<Blob> blobs) {
        // In the order of their hashes, so that two transactions never wait on each other.
        Map<String, Blob> missing = new TreeMap<>();
        blobs.forEach(blob -> missing.put(blob.hash, blob));
        tx.sql()
                .select(BLOBS.HASH)
                .from(BLOBS)
                .where(SqlArrays.amongTexts(BLOBS.HASH, missing.keySet()))
                .fetch(BLOBS.HASH)
                .forEach(missing::remove);
        if (!missing.isEmpty()) {
            tx.sql()
                    .execute(
                            "insert into blobs (hash, content) select * from unnest({0}, {1}) on conflict do nothing",
                            SqlArrays.texts(missing.keySet()),
                            SqlArrays.bytes(missing.values().stream()
                                    .map(blob -> StoredJson.pack(blob.value))
                                    .toList()));
        }
    }

    /** By hash, for {@link StoredJson#unpack}. */
    public static Map<String, byte[]> loadPacked(Tx tx, Collection<String> hashes) {
        return hashes.isEmpty()
                ? Map.of()
                : tx.sql()
                        .fetch(BLOBS, SqlArrays.amongTexts(BLOBS.HASH, hashes))
                        .intoMap(BLOBS.HASH, BLOBS.CONTENT);
    }

    public static <T> T load(Tx tx, String hash, Class<T> type) {
        return StoredJson.unpack(
                tx.sql().fetchSingle(BLOBS, BLOBS.HASH.eq(hash)).getContent(), type);
    }
}
