package dev.countersign.engine;

import org.jspecify.annotations.Nullable;

/**
 * How a policy file points at a user, group, project or compliance framework: by number or by name, never both.
 *
 * @param name a username, a full path or a framework's name
 */
public record Reference(
        Kind kind, @Nullable Long number, @Nullable String name) {
    public enum Kind {
        USER,
        GROUP,
        PROJECT,
        FRAMEWORK
    }

    /** A name tied to the number that it stood for, so that renaming changes nothing. Null stands for nothing. */
    public record Binding(Kind kind, String name, @Nullable Long number) {}
}
