package dev.countersign.evidence.format;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.platform.Hashes;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A record's place in its organization's chain. It shows whether the record belongs in an export, and little else, so
 * an export can hold the links of the records that it leaves out.
 *
 * @param tags the record's scopes, hashed so that only someone who knows a scope can recognize it
 * @param digest the SHA-256 of the record
 * @param hash of all the rest, and of the link before
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Link(long position, Instant at, @Nullable Instant until, List<String> tags, String digest, String hash) {
    private static final int TAG_LENGTH = 16;
    private static final Pattern TAG = Pattern.compile("[0-9a-f]{" + TAG_LENGTH + "}");

    public static List<String> tags(String digest, Collection<String> scopes) {
        return scopes.stream().map(scope -> tag(digest, scope)).sorted().toList();
    }

    /** What stands before the first link. */
    public static String start(UUID organization) {
        return organization.toString();
    }

    /** What its hash has to be. */
    public String hashAfter(String previous) {
        return Hashes.sha256(String.join(
                "\n",
                previous,
                Long.toString(position),
                at.toString(),
                Objects.toString(until, ""),
                String.join(",", tags),
                digest));
    }

    /** One that was read from a file can lack anything. Two tags that are written as one would have the same hash, and no scope. */
    @JsonIgnore
    boolean isWhole() {
        return Stream.of(at, tags, digest, hash).allMatch(Objects::nonNull)
                && tags.stream().allMatch(tag -> tag != null && TAG.matcher(tag).matches());
    }

    boolean hasScope(String scope) {
        return tags.contains(tag(digest, scope));
    }

    private static String tag(String digest, String scope) {
        return Hashes.sha256(digest + scope).substring(0, TAG_LENGTH);
    }
}
