package dev.countersign.access;

import dev.countersign.platform.Ids;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How {@code node(id:)} finds one type of object, and what reading it takes.
 *
 * @param place where the permission is needed; null for throughout the organization
 */
public record NodeSource<T>(
        String type,
        Class<T> javaType,
        BiFunction<Tx, UUID, Optional<T>> finder,
        Permission permission,
        Function<T, @Nullable UUID> place) {
    public static <T extends Resource> NodeSource<T> ofResource(
            String type, Class<T> javaType, BiFunction<Tx, UUID, Optional<T>> finder, Permission permission) {
        return new NodeSource<>(type, javaType, finder, permission, Resource::namespaceKey);
    }

    /** Empty alike for what is missing, forbidden or of another type. */
    public Optional<T> find(Transactions transactions, Authorizer authorizer, Caller caller, String id) {
        return Ids.tryParse(type, id)
                .flatMap(key -> transactions.read(
                        caller,
                        tx -> finder.apply(tx, key).filter(found -> {
                            UUID namespace = place.apply(found);
                            return namespace == null
                                    ? authorizer.can(caller, permission)
                                    : authorizer.can(tx, permission, namespace);
                        })));
    }
}
