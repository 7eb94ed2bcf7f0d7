package dev.countersign.platform;

import com.fasterxml.uuid.Generators;
import com.fasterxml.uuid.NoArgGenerator;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Pattern;

/** Row ids, and the opaque form in which clients see them. */
public final class Ids {
    private static final NoArgGenerator TIME_ORDERED = Generators.timeBasedEpochGenerator();
    private static final Pattern UUID_TEXT = Pattern.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}");

    private Ids() {}

    /** Ordered by time, so that lists sorted by id are oldest first and indexes grow at one end. */
    public static UUID next() {
        return TIME_ORDERED.generate();
    }

    public static String global(String type, UUID id) {
        return prefix(type) + id;
    }

    /**
     * Reads an id that a client sent.
     *
     * @throws NotFoundException when it is no id of this type
     */
    public static UUID parse(String type, String globalId) {
        return tryParse(type, globalId).orElseThrow(NotFoundException::new);
    }

    public static Optional<UUID> tryParse(String type, String globalId) {
        return globalId.startsWith(prefix(type))
                ? uuid(globalId.substring(prefix(type).length()))
                : Optional.empty();
    }

    public static Optional<UUID> uuid(String text) {
        return UUID_TEXT.matcher(text).matches() ? Optional.of(UUID.fromString(text)) : Optional.empty();
    }

    private static String prefix(String type) {
        return "gid://countersign/" + type + "/";
    }
}
