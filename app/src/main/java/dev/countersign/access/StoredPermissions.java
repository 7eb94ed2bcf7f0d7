package dev.countersign.access;

import static java.util.stream.Collectors.toCollection;

import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Permissions as a column holds them. */
public final class StoredPermissions {
    private StoredPermissions() {}

    public static Set<Permission> read(String[] names) {
        return Stream.of(names).map(Permission::valueOf).collect(toCollection(TreeSet::new));
    }

    public static String[] write(Set<Permission> permissions) {
        return permissions.stream().sorted().map(Permission::name).toArray(String[]::new);
    }
}
