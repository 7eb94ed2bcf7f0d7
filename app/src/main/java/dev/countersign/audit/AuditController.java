package dev.countersign.audit;

import static dev.countersign.db.Tables.AUDIT_EVENTS;

import dev.countersign.access.AccessToken;
import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.db.tables.records.AuditEventsRecord;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.stereotype.Controller;

@Controller
class AuditController {
    record AuditEvent(
            String id,
            Instant createdAt,
            String actor,
            @Nullable String credential,
            @Nullable String credentialId,
            String action,
            String target,
            Object details) {}

    private final Authorizer authorizer;
    private final Pages pages;

    AuditController(Authorizer authorizer, Pages pages) {
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @QueryMapping
    @Nullable
    PageConnection<AuditEvent> auditEvents(
            @Arguments AuditSearch search,
            @Argument boolean newestFirst,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.READ_AUDIT_EVENT)) {
            return null;
        }
        return pages.query(
                caller,
                page,
                AUDIT_EVENTS.ID,
                newestFirst,
                tx -> tx.sql().selectFrom(AUDIT_EVENTS).where(search.condition()),
                AuditController::event);
    }

    private static AuditEvent event(AuditEventsRecord row) {
        return new AuditEvent(
                Ids.global("AuditEvent", row.getId()),
                row.getCreatedAt(),
                row.getActor(),
                row.getCredential(),
                row.getCredentialId() == null ? null : Ids.global(AccessToken.TYPE, row.getCredentialId()),
                row.getAction(),
                row.getTarget(),
                StoredJson.read(row.getDetails(), Object.class));
    }
}
