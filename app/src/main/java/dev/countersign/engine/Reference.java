package dev.countersign.engine;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a policy file points at a user, group, project or compliance framework: by number or by name, never both.
 *
 * @param name a username, a full path or a framework's name
 */
public record Reference(
        Kind kind, @Nullable Long number, @Nullable String name) {
    private static final String ID_MARK = "#";

    public enum Kind {
        USER,
        GROUP,
        PROJECT,
        FRAMEWORK
    }

    /** The name under which an id is bound, where a file's ids are its host's and not ours. No path or username has this form. */
    public static String nameOfId(long id) {
        return ID_MARK + id;
    }

    /** The id that {@link #nameOfId} was given, if the name is from there. */
    public static Optional<String> idIn(String name) {
        return name.matches(ID_MARK + "[0-9]+") ? Optional.of(name.substring(ID_MARK.length())) : Optional.empty();
    }

    /** A name tied to the number that it stood for, so that renaming changes nothing. Null stands for nothing. */
    public record Binding(Kind kind, String name, @Nullable Long number) {}
}
