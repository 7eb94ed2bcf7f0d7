package dev.countersign.platform;

import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.util.HexFormat;
import org.jooq.JSON;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;

/** How records are written to the database. Equal records give equal bytes, so the bytes can be hashed. */
public final class StoredJson {
    private static final JsonMapper PLAIN = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
            .build();
    private static final JsonMapper MAPPER = PLAIN.rebuild()
            .addModule(new SimpleModule().addDeserializer(String.class, new SharedStrings()))
            .build();

    /** The head, the base and the default branch mostly hold the same findings, and many findings the same names. */
    private static final class SharedStrings extends ValueDeserializer<String> {
        @Override
        public String deserialize(JsonParser parser, DeserializationContext context) {
            return parser.getString().intern();
        }
    }

    private StoredJson() {}

    public static byte[] write(Object value) {
        return MAPPER.writeValueAsBytes(value);
    }

    public static JSON column(Object value) {
        return JSON.valueOf(MAPPER.writeValueAsString(value));
    }

    public static <T> T read(JSON column, Class<T> type) {
        return MAPPER.readValue(column.data(), type);
    }

    public static <T> T read(byte[] json, Class<T> type) {
        return MAPPER.readValue(json, type);
    }

    /** Compressed as it is written, so that a large value is never in memory as text. */
    public static byte[] pack(Object value) {
        Frames frames = new Frames();
        MAPPER.writeValue(frames, value);
        return frames.finish();
    }

    /** The SHA-256 of what {@link #write} would return. */
    public static String digest(Object value) {
        MessageDigest digest = Hashes.newSha256();
        MAPPER.writeValue(new DigestOutputStream(OutputStream.nullOutputStream(), digest), value);
        return HexFormat.of().formatHex(digest.digest());
    }

    public static <T> T unpack(byte[] packed, Class<T> type) {
        return MAPPER.readValue(textOf(packed), type);
    }

    /** For a value that is small or short-lived, or has few strings in common with others. Looking for those takes as long as the reading does. */
    public static <T> T unpackUnshared(byte[] packed, Class<T> type) {
        return PLAIN.readValue(textOf(packed), type);
    }

    /** The JSON that {@link #pack} compressed. */
    public static InputStream textOf(byte[] packed) {
        return Frames.read(packed);
    }
}
