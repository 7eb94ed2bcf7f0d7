package dev.countersign.waivers;

import static dev.countersign.db.Tables.NAMESPACES;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.decisions.LiftablePolicies;
import dev.countersign.decisions.LiftablePolicies.Liftable;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** What a second person does with a waiver. */
@Component
class WaiverRulings {
    private final Authorizer authorizer;
    private final LiftablePolicies liftable;

    WaiverRulings(Authorizer authorizer, LiftablePolicies liftable) {
        this.authorizer = authorizer;
        this.liftable = liftable;
    }

    StoredWaiver grant(Tx tx, Caller caller, String id, @Nullable Instant sooner) {
        StoredWaiver waiver = visible(tx, id);
        WaiverState state = WaiverState.of(tx, waiver);
        if (state != WaiverState.REQUESTED) {
            throw RefusalException.conflict(
                    switch (state) {
                        case REQUESTED, ACTIVE -> "The waiver has been granted already.";
                        case LAPSED ->
                            "The merge request is no longer open with the head and target that the waiver was asked for.";
                        case EXPIRED, REVOKED -> "The waiver has ended. A new one has to be asked for.";
                    });
        }
        Project project = Namespaces.project(tx, waiver.projectKey());
        UUID mergeRequest = waiver.subject().mergeRequestKey();
        StoredWaiver.Policy asked = waiver.policies().get(0);
        Liftable policy = (mergeRequest == null
                        ? liftable.overScans(tx, project)
                        : liftable.on(tx, project, MergeRequests.get(tx, mergeRequest), caller.label()))
                .stream()
                        .filter(each -> each.id().equals(asked.id()))
                        .findFirst()
                        .orElseThrow(() -> RefusalException.conflict(
                                "The policy " + Inputs.quote(asked.name()) + " no longer applies there."));
        requireAuthority(tx, policy.links(), "grant");
        requireSecondPerson(tx, caller, waiver, "grant");
        if (!policy.judged()) {
            throw RefusalException.conflict(
                    Inputs.quote(policy.name())
                            + " has an error or waits for scans, so nobody can see yet what would be waived. Grant it when that is over.");
        }
        if (sooner != null && (sooner.isAfter(waiver.expiresAt()) || !sooner.isAfter(tx.now()))) {
            throw RefusalException.invalid(
                    "expiresAt must be in the future, and no later than was asked for: " + waiver.expiresAt() + ".");
        }
        return Waivers.grant(
                tx,
                caller,
                waiver,
                policy,
                requireNonNullElse(sooner, waiver.expiresAt()).truncatedTo(ChronoUnit.MICROS));
    }

    /** Ending one only tightens, so it takes no authority at the link. */
    StoredWaiver revoke(Tx tx, Caller caller, String id, String reason) {
        StoredWaiver waiver = Waivers.lock(tx, id);
        if (!mayRuleOn(tx, waiver)) {
            authorizer.require(tx, Permission.REQUEST_POLICY_BYPASS, Resource.in(waiver.projectKey()));
            if (!isRequester(tx, caller, waiver)) {
                throw RefusalException.notAllowed(
                        "Only whoever asked for a waiver, or may grant waivers on its project, can revoke it.");
            }
        }
        if (waiver.revocation() != null || !waiver.expiresAt().isAfter(tx.now())) {
            throw RefusalException.conflict("The waiver has ended already.");
        }
        return Waivers.revoke(tx, caller.userId(), waiver, WaiverInputs.reason("reason", reason));
    }

    StoredWaiver review(Tx tx, Caller caller, String id, String comment) {
        StoredWaiver waiver = visible(tx, id);
        if (waiver.kind() != StoredWaiver.Kind.EMERGENCY || waiver.review() != null) {
            throw RefusalException.conflict(
                    waiver.review() == null
                            ? "Only an emergency waiver is reviewed."
                            : "The waiver has been reviewed already.");
        }
        // A group that has been deleted since has nobody left to ask.
        requireAuthority(
                tx,
                Namespaces.all(tx, NAMESPACES.ID.in(waiver.links())).stream()
                        .map(Namespace::key)
                        .toList(),
                "review");
        requireSecondPerson(tx, caller, waiver, "review");
        return Waivers.review(tx, caller, waiver, WaiverInputs.reason("comment", comment));
    }

    private StoredWaiver visible(Tx tx, String id) {
        StoredWaiver waiver = Waivers.lock(tx, id);
        if (!mayRuleOn(tx, waiver)) {
            if (Caller.of(tx).filter(caller -> isRequester(tx, caller, waiver)).isPresent()) {
                throw RefusalException.notAllowed(
                        "The waiver is your own, so that takes someone else: an owner where its policy is linked.");
            }
            authorizer.require(tx, Permission.GRANT_WAIVER, Resource.in(waiver.projectKey()));
        }
        return waiver;
    }

    /** A project can have left the group whose policy still binds it, so that group's owners may have no role on it. */
    private boolean mayRuleOn(Tx tx, StoredWaiver waiver) {
        return Stream.concat(Stream.of(waiver.projectKey()), waiver.links().stream())
                .anyMatch(place -> authorizer.can(tx, Permission.GRANT_WAIVER, place));
    }

    private void requireAuthority(Tx tx, Collection<UUID> links, String verb) {
        for (UUID link : new TreeSet<>(links)) {
            if (!authorizer.can(tx, Permission.GRANT_WAIVER, link)) {
                String path = Namespaces.get(tx, link).fullPath();
                throw new RefusalException(
                        RefusalException.Code.BLOCKED_BY_POLICY,
                        "The waiver is of a policy that is linked to " + path + ". Ask an owner of " + path + " to "
                                + verb + " it.");
            }
        }
    }

    private static void requireSecondPerson(Tx tx, Caller caller, StoredWaiver waiver, String verb) {
        if (isRequester(tx, caller, waiver)) {
            throw RefusalException.notAllowed("The waiver is your own, so someone else has to " + verb + " it.");
        }
        UUID mergeRequest = waiver.subject().mergeRequestKey();
        if (mergeRequest != null && MergeRequests.isAuthor(tx, MergeRequests.get(tx, mergeRequest), caller.userId())) {
            throw RefusalException.notAllowed(
                    "You are an author of the change, so someone else has to " + verb + " its waiver.");
        }
        Strangers.refuse(tx, Namespaces.project(tx, waiver.projectKey()), caller.userId());
    }

    private static boolean isRequester(Tx tx, Caller caller, StoredWaiver waiver) {
        return Users.isAmong(tx, caller.userId(), List.of(waiver.requesterKey()));
    }
}
