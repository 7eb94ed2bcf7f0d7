package dev.countersign.audit;

import static dev.countersign.db.Tables.AUDIT_EVENTS;

import dev.countersign.access.AccessToken;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.function.Function;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The filters of {@code auditEvents}. */
record AuditSearch(
        @Nullable String action,
        @Nullable String target,
        @Nullable String actor,
        @Nullable String credentialId,
        @Nullable String search,
        @Nullable Instant createdAfter,
        @Nullable Instant createdBefore) {

    Condition condition() {
        return DSL.and(
                given(
                        action,
                        text -> text.contains(".")
                                ? AUDIT_EVENTS.ACTION.eq(text)
                                : AUDIT_EVENTS.ACTION.startsWith(text + ".")),
                given(target, AUDIT_EVENTS.TARGET::eq),
                given(actor, AUDIT_EVENTS.ACTOR::equalIgnoreCase),
                given(
                        credentialId,
                        id -> Ids.tryParse(AccessToken.TYPE, id)
                                .map(AUDIT_EVENTS.CREDENTIAL_ID::eq)
                                .orElse(DSL.falseCondition())),
                given(
                        search,
                        text -> AUDIT_EVENTS
                                .TARGET
                                .containsIgnoreCase(text)
                                .or(AUDIT_EVENTS.DETAILS.cast(String.class).containsIgnoreCase(text))),
                given(createdAfter, AUDIT_EVENTS.CREATED_AT::ge),
                given(createdBefore, AUDIT_EVENTS.CREATED_AT::lt));
    }

    private static <T> Condition given(@Nullable T value, Function<T, Condition> condition) {
        return value == null ? DSL.noCondition() : condition.apply(value);
    }
}
