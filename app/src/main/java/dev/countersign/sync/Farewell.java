package dev.countersign.sync;

import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.mergerequests.MergeRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The last status that a released connection posts. */
final class Farewell {
    private static final String WORDS = "Countersign no longer gates this repository.";

    private Farewell() {}

    /** Turns what we have posted for the merge request into a success. */
    static void post(HostSession session, HostRepository repository, MergeRequest mergeRequest) {
        StatusSlot slot = StatusSlot.of(session.host(), mergeRequest);
        var farewell = new StatusVerdict(
                new HostStatus(slot.context(), HostStatus.State.SUCCESS, WORDS), /* settled= */ true, null);
        String place = repository.fullName();
        var writer = new StatusWriter(session, repository, place);
        List<String> left = new ArrayList<>();
        for (StatusPlace shown :
                session.read(tx -> StatusPlace.needed(tx, session.host(), mergeRequest.projectKey(), slot))) {
            Leftovers.attempt(
                    left,
                    "Our status on merge request " + mergeRequest.number() + " stays as it was.",
                    () -> writer.show(shown, /* look= */ false, tx -> Optional.of(farewell)));
        }
        session.write(tx -> Leftovers.list(tx, session, place, left));
    }
}
