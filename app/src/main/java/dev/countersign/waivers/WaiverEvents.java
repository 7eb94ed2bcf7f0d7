package dev.countersign.waivers;

import static dev.countersign.db.Tables.WAIVERS;

import dev.countersign.access.Persons;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** What changes elsewhere mean for waivers. */
@Component
class WaiverEvents {
    /** A block ends what the person has granted or taken, also in another's name with a token that they issued. */
    @EventListener
    void on(PersonEvents.Distrusted event) {
        Tx tx = event.tx();
        Select<Record1<UUID>> rows = Persons.rowsOf(event.person().key());
        tx.sql()
                .selectFrom(WAIVERS)
                .where(WAIVERS.GRANTED_BY.in(rows).or(WAIVERS.TOKEN_ISSUED_BY.in(rows)), WaiverState.unended(tx))
                .fetch(StoredWaiver::of)
                .forEach(waiver ->
                        Waivers.revoke(tx, null, waiver, event.person().username() + " has been blocked."));
    }

    /** Its waivers would go with it, and off the list. */
    @EventListener
    void on(NamespaceEvents.Deleting event) {
        if (event.tx()
                .sql()
                .fetchExists(WAIVERS, WAIVERS.PROJECT_ID.eq(event.namespace().key()), WaiverState.AWAITS_REVIEW)) {
            throw RefusalException.conflict(event.namespace().fullPath()
                    + " has an emergency waiver that awaits review. Have emergencyWaiverReview called first.");
        }
    }
}
