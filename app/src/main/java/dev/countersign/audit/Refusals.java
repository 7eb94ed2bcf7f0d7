package dev.countersign.audit;

import dev.countersign.access.Caller;
import dev.countersign.access.CredentialRefused;
import dev.countersign.access.Permission;
import dev.countersign.platform.ForbiddenException;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Records what was refused for want of permission. A refusal undoes its transaction, so the entry gets one of its own. */
@Component
final class Refusals {
    private static final Logger LOG = LoggerFactory.getLogger(Refusals.class);
    private static final int MAX_TARGET = 500;
    private static final Set<RefusalException.Code> OF_PERMISSION =
            Set.of(RefusalException.Code.NOT_ALLOWED, RefusalException.Code.BLOCKED_BY_POLICY);

    private final Transactions transactions;

    Refusals(Transactions transactions) {
        this.transactions = transactions;
    }

    /** Does nothing for a fault of any other kind. The operator has no trail. */
    void note(Caller caller, String operation, Permission permission, String target, Throwable fault) {
        boolean refused = fault instanceof NotFoundException
                || fault instanceof ForbiddenException
                || (fault instanceof RefusalException refusal
                        && OF_PERMISSION.contains(refusal.problems().get(0).code()));
        if (!refused || caller.isOperator()) {
            return;
        }
        try {
            transactions.writeAndForget(
                    caller,
                    tx -> Audit.record(
                            tx,
                            "request.refuse",
                            Inputs.storable(target.substring(0, Math.min(target.length(), MAX_TARGET))),
                            Map.of(
                                    "operation", operation,
                                    "permission", permission.key(),
                                    "reason", Inputs.storable(String.valueOf(fault.getMessage())))));
        } catch (RuntimeException e) {
            // The caller is owed the refusal itself, also when the organization has just been deleted.
            LOG.error("Could not record a refusal in organization {}", caller.organizationId(), e);
        }
    }

    @EventListener
    void on(CredentialRefused event) {
        Audit.record(
                event.tx(),
                event.username(),
                event.credential(),
                "credential.refuse",
                event.username(),
                Map.of("reason", event.reason()));
    }
}
