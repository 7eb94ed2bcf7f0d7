package dev.countersign.decisions;

import dev.countersign.engine.Change;
import dev.countersign.engine.Waiver;
import dev.countersign.mergerequests.HoldingWaivers;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.User;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Turns the waivers and bypasses that hold for one merge request into the engine's form. */
final class Lifts {
    private final HoldingWaivers holding;
    private final List<StoredWaiver> own;
    private final Supplier<Set<UUID>> authors;
    private final Set<UUID> strangers;
    private final Function<UUID, User> users;

    Lifts(
            HoldingWaivers holding,
            MergeRequest mergeRequest,
            Supplier<Set<UUID>> authors,
            Set<UUID> strangers,
            Function<UUID, User> users) {
        this.holding = holding;
        this.own = holding.of(mergeRequest);
        this.authors = authors;
        this.strangers = strangers;
        this.users = users;
    }

    List<Change.Bypass> bypasses() {
        return own.stream()
                .filter(each -> each.kind() == StoredWaiver.Kind.BYPASS && !strangers.contains(each.granterKey()))
                .flatMap(each -> each.policies().stream()
                        .map(policy -> new Change.Bypass(
                                policy.id(), granter(each).username(), each.reason(), issuer(each), each.expiresAt())))
                .toList();
    }

    List<Waiver> waivers() {
        return own.stream()
                .filter(each -> each.kind() != StoredWaiver.Kind.BYPASS)
                .flatMap(each -> each.policies().stream()
                        .map(policy -> new Waiver(
                                policy.id(),
                                policy.name(),
                                each.kind() == StoredWaiver.Kind.EMERGENCY,
                                each.subject().finding(),
                                each.subject().severity(),
                                each.subject().license(),
                                each.subject().component(),
                                each.reason(),
                                users.apply(each.requesterKey()).username(),
                                granter(each).username(),
                                each.expiresAt(),
                                issuer(each),
                                voidBecause(each))))
                .toList();
    }

    /** Asked each time, since accounts can turn out to be one person, and a finding's waiver meets changes that come later. */
    private @Nullable String voidBecause(StoredWaiver waiver) {
        if (holding.isOutranked(waiver)) {
            return "granted it before the policy was linked higher up";
        }
        User granter = granter(waiver);
        if (granter.blocked()) {
            return User.BLOCKED;
        }
        if (waiver.kind() == StoredWaiver.Kind.EMERGENCY) {
            return null;
        }
        if (granter.key().equals(users.apply(waiver.requesterKey()).key())) {
            return "both asked for it and granted it";
        }
        if (authors.get().contains(granter.key())) {
            return "granted it and is an author of this change";
        }
        return strangers.contains(waiver.granterKey()) ? Strangers.PHRASE : null;
    }

    private User granter(StoredWaiver waiver) {
        return users.apply(waiver.granterKey());
    }

    private @Nullable String issuer(StoredWaiver waiver) {
        return waiver.tokenIssuerKey() == null
                ? null
                : users.apply(waiver.tokenIssuerKey()).username();
    }
}
