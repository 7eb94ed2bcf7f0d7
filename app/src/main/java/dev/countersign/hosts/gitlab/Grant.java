package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a rule's list of who may push or merge.
 *
 * @param kind the field that says whom it is for
 * @param value that field's: a role's level, or an id
 */
record Grant(@Nullable String id, String kind, long value) {
    private static final String ROLE = "access_level";
    private static final String USER = "user_id";

    /** Entries for a user, a group or a key carry a level too, which means nothing. */
    static List<Grant> list(Json entries) {
        return Fields.list(entries).stream()
                .map(entry -> {
                    String kind = Stream.of(USER, "group_id", "deploy_key_id", "member_role_id")
                            .filter(field -> !entry.at(field).isAbsent())
                            .findFirst()
                            .orElse(ROLE);
                    return new Grant(
                            Fields.id(entry.at("id")).orElse(null),
                            kind,
                            entry.at(kind).number());
                })
                .filter(grant -> !grant.isRole() || grant.value() != Roles.NO_ONE)
                .toList();
    }

    /** The least role that any of them lets in. */
    static long leastRole(List<Grant> grants) {
        return grants.stream()
                .filter(Grant::isRole)
                .mapToLong(Grant::value)
                .min()
                .orElse(Roles.NO_ONE);
    }

    /** Those that are for someone whom none of the others is for. */
    static List<Grant> beyond(List<Grant> grants, List<Grant> others) {
        return grants.stream()
                .filter(grant ->
                        others.stream().noneMatch(other -> other.kind.equals(grant.kind) && other.value == grant.value))
                .toList();
    }

    boolean isRole() {
        return kind.equals(ROLE);
    }

    boolean isUser() {
        return kind.equals(USER);
    }

    boolean isForAnyWriter() {
        return isRole() && value <= Roles.DEVELOPER;
    }
}
