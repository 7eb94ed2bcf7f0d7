package dev.countersign.sync;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostAccounts;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.organizations.User;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;

/**
 * Writes our statuses in one repository, and only where they differ.
 *
 * @param auditTarget what the trail names if someone else has posted one
 */
record StatusWriter(HostSession session, HostRepository repository, String auditTarget) {
    /**
     * Brings the place in line with the verdict, and returns that.
     *
     * @param look whether to ask the host what is there, even if we think that we know
     */
    Optional<StatusVerdict> show(StatusPlace place, boolean look, Function<Tx, Optional<StatusVerdict>> verdictOf) {
        Optional<HostStatus> recalled = session.read(place::recall);
        // The host is asked first, so that the verdict is as fresh as can be when it is sent.
        Optional<HostStatus.Posted> posted = look || recalled.isEmpty()
                ? read(place)
                : recalled.map(ours -> new HostStatus.Posted(ours.state(), ours.description(), ourId()));
        Optional<HostStatus> shown = posted.filter(found -> found.creatorId().equals(ourId()))
                .map(ours -> new HostStatus(place.slot().context(), ours.state(), ours.description()));
        Optional<StatusVerdict> verdict = session.read(verdictOf);
        Optional<HostStatus> change = verdict.filter(StatusVerdict::mayBePosted)
                .map(StatusVerdict::status)
                .filter(wanted -> !shown.equals(Optional.of(session.host().asShown(wanted))));
        if (change.isPresent()) {
            posted.filter(found -> shown.isEmpty())
                    .ifPresent(forged -> session.write(tx -> noteForgery(tx, place.slot(), forged)));
            post(
                    place,
                    change.get()
                            .linkedTo(verdict.map(StatusVerdict::about)
                                    .map(session::pageOf)
                                    .orElse(null)));
        } else if (!shown.equals(recalled)) {
            session.write(tx -> place.remember(tx, shown.orElse(null)));
        }
        return verdict;
    }

    /** The same for each place where one of the slot's merge requests needs it. Returns a verdict for each that took it. */
    List<StatusVerdict> showWhereNeeded(UUID project, StatusSlot slot, boolean look, Troubles troubles) {
        List<StatusVerdict> verdicts = new ArrayList<>();
        for (StatusPlace place : session.read(tx -> StatusPlace.needed(tx, session.host(), project, slot))) {
            troubles.attempt(() -> show(place, look, tx -> slot.verdict(tx, session.host(), project))
                    .ifPresent(verdicts::add));
        }
        return verdicts;
    }

    /** Nothing is decided here any more, so a success must not stay for the next merge request to use. */
    void withdraw(StatusPlace place, String why) {
        if (read(place)
                .filter(status -> status.state() == HostStatus.State.SUCCESS)
                .isPresent()) {
            post(place, new HostStatus(place.slot().context(), HostStatus.State.PENDING, why));
        }
    }

    private Optional<HostStatus.Posted> read(StatusPlace place) {
        return session.host()
                .status(
                        repository,
                        place.slot().sha(),
                        place.pipeline(),
                        place.slot().context());
    }

    /** The record is given up first, so that a crash cannot leave a success that we know nothing of. */
    private void post(StatusPlace place, HostStatus status) {
        boolean pass = status.state() == HostStatus.State.SUCCESS;
        session.write(tx -> {
            place.remember(tx, null);
            if (pass) {
                place.notePass(tx, /* pass= */ true);
            }
        });
        session.host().postStatus(repository, place.slot().sha(), place.pipeline(), status);
        session.write(tx -> {
            place.remember(tx, session.host().asShown(status));
            place.notePass(tx, pass);
        });
    }

    private void noteForgery(Tx tx, StatusSlot slot, HostStatus.Posted forged) {
        String username = HostAccounts.userOf(tx, session.connection().key(), forged.creatorId())
                .map(User::username)
                .orElse("");
        Audit.record(
                tx,
                "status.overwritten",
                auditTarget,
                Map.of(
                        "sha",
                        slot.sha(),
                        "context",
                        slot.context(),
                        "state",
                        forged.state(),
                        "accountId",
                        forged.creatorId(),
                        "username",
                        username));
    }

    private String ourId() {
        return session.connection().accountId();
    }
}
