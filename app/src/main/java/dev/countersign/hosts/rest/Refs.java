package dev.countersign.hosts.rest;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** One repository's names for commits. Each kind is asked for by itself, since hosts differ in which they prefer. */
public interface Refs {
    String BE_EXACT = "Remove the one that is not meant, or start the name with refs/heads/ or refs/tags/.";

    Optional<String> branch(String name);

    /** The commit, also where the tag is an object of its own. */
    Optional<String> tag(String name);

    /** What the host takes this whole or shortened id for. */
    Optional<String> commit(String id);

    /** As {@link GitHost#commitOf}. */
    default Optional<String> commitOf(String ref) {
        if (!isWellFormed(ref)) {
            return Optional.empty();
        }
        if (ref.matches("\\p{XDigit}{40}|\\p{XDigit}{64}")) {
            return byId(ref);
        }
        if (ref.startsWith("refs/heads/")) {
            return branch(ref.substring("refs/heads/".length()));
        }
        if (ref.startsWith("refs/tags/")) {
            return tag(ref.substring("refs/tags/".length()));
        }
        List<String> commits = Stream.of(
                        branch(ref), tag(ref), ref.matches("\\p{XDigit}{7,}") ? byId(ref) : Optional.<String>empty())
                .flatMap(Optional::stream)
                .distinct()
                .toList();
        // Any writer can make a branch, which must not take the place of a protected tag.
        if (commits.size() > 1) {
            throw HostException.refused(ref + " names more than one of a branch, a tag and a commit. " + BE_EXACT);
        }
        return commits.stream().findFirst();
    }

    private Optional<String> byId(String ref) {
        String id = ref.toLowerCase(Locale.ROOT);
        Optional<String> found = commit(id);
        if (found.isPresent() && !found.get().startsWith(id)) {
            throw HostException.refused("The host takes " + id + " for a branch or tag of that name. " + BE_EXACT);
        }
        return found;
    }

    /** A name comes from a policy file and goes into a URL's path, where ".." would lead elsewhere. Git allows none of these. */
    private static boolean isWellFormed(String ref) {
        return Stream.of(ref.split("/", -1))
                .allMatch(step -> step.matches("(?!\\.)[^\\x00-\\x20~^:?*\\[\\\\]+")
                        && !step.contains("..")
                        && !step.contains("@{"));
    }
}
