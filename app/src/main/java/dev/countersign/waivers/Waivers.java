package dev.countersign.waivers;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.WAIVERS;
import static java.util.stream.Collectors.joining;

import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.WaiversRecord;
import dev.countersign.decisions.LiftablePolicies.Liftable;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Tx;
import dev.countersign.platform.live.Changed;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Stores each step in a waiver's life, audits it, and has what it bears on decided again. Hold the project's lock. */
final class Waivers {
    private Waivers() {}

    /** Takes the lock of its project, and reads it as it is then. */
    static StoredWaiver lock(Tx tx, String id) {
        UUID key = Ids.parse(StoredWaiver.TYPE, id);
        tx.lock(get(tx, key).projectKey());
        return get(tx, key);
    }

    /** The caller's earlier waivers of the same kind, policies and subject that have not ended. */
    static List<StoredWaiver> like(
            Tx tx,
            Caller caller,
            Project project,
            StoredWaiver.Kind kind,
            List<Liftable> policies,
            StoredWaiver.Subject subject) {
        return tx
                .sql()
                .selectFrom(WAIVERS)
                .where(
                        WAIVERS.PROJECT_ID.eq(project.key()),
                        WAIVERS.KIND.eq(kind.name()),
                        WAIVERS.REQUESTED_BY.eq(caller.userId()),
                        WaiverState.unended(tx))
                .fetch(StoredWaiver::of)
                .stream()
                .filter(known -> known.subject().equals(subject)
                        && known.policies().stream()
                                .map(StoredWaiver.Policy::id)
                                .toList()
                                .equals(policies.stream().map(Liftable::id).toList()))
                .toList();
    }

    /** Any but a standard one is in force at once. */
    static StoredWaiver add(
            Tx tx,
            Caller caller,
            Project project,
            StoredWaiver.Kind kind,
            List<Liftable> policies,
            StoredWaiver.Subject subject,
            String reason,
            Instant expiresAt) {
        WaiversRecord row = new WaiversRecord();
        row.setId(Ids.next());
        row.setProjectId(project.key());
        row.setKind(kind.name());
        row.setPolicyIds(policies.stream().map(Liftable::id).toArray(String[]::new));
        row.setPolicyNames(
                policies.stream().map(Liftable::name).map(Inputs::storable).toArray(String[]::new));
        row.setLinks(links(policies));
        row.setMergeRequestId(subject.mergeRequestKey());
        row.setSha(subject.sha());
        row.setTargetBranch(subject.targetBranch());
        row.setFinding(subject.finding());
        row.setFindingName(subject.findingName());
        row.setSeverity(subject.severity() == null ? null : subject.severity().name());
        row.setLicense(subject.license());
        row.setComponent(subject.component());
        row.setReason(reason);
        row.setExpiresAt(expiresAt);
        row.setRequestedBy(caller.userId());
        row.setRequestedAt(tx.now());
        if (kind != StoredWaiver.Kind.STANDARD) {
            markGranted(tx, caller, row);
        }
        tx.sql().insertInto(WAIVERS).set(row).execute();
        return changed(
                tx,
                row.getId(),
                switch (kind) {
                    case STANDARD -> "waiver.request";
                    case EMERGENCY -> "waiver.emergency";
                    case BYPASS -> "policy.bypass";
                },
                null);
    }

    static StoredWaiver grant(Tx tx, Caller caller, StoredWaiver waiver, Liftable policy, Instant expiresAt) {
        WaiversRecord row = new WaiversRecord();
        markGranted(tx, caller, row);
        row.setLinks(links(List.of(policy)));
        row.setPolicyNames(new String[] {Inputs.storable(policy.name())});
        row.setExpiresAt(expiresAt);
        return update(tx, waiver, row, "waiver.grant", null);
    }

    static StoredWaiver revoke(Tx tx, @Nullable UUID user, StoredWaiver waiver, String reason) {
        WaiversRecord row = new WaiversRecord();
        row.setRevokedBy(user);
        row.setRevokedAt(tx.now());
        row.setRevocationReason(reason);
        return update(tx, waiver, row, "waiver.revoke", reason);
    }

    static StoredWaiver review(Tx tx, Caller caller, StoredWaiver waiver, String comment) {
        WaiversRecord row = new WaiversRecord();
        row.setReviewedBy(caller.userId());
        row.setReviewedAt(tx.now());
        row.setReviewComment(comment);
        return update(tx, waiver, row, "waiver.review", comment);
    }

    private static StoredWaiver get(Tx tx, UUID key) {
        return tx.sql()
                .fetchOptional(WAIVERS, WAIVERS.ID.eq(key))
                .map(StoredWaiver::of)
                .orElseThrow(NotFoundException::new);
    }

    private static void markGranted(Tx tx, Caller caller, WaiversRecord row) {
        row.setGrantedBy(caller.userId());
        row.setGrantedAt(tx.now());
        row.setTokenIssuedBy(caller.credential().issuedBy());
    }

    private static UUID[] links(List<Liftable> policies) {
        return policies.stream()
                .flatMap(policy -> policy.links().stream())
                .distinct()
                .sorted()
                .toArray(UUID[]::new);
    }

    private static StoredWaiver update(
            Tx tx, StoredWaiver waiver, WaiversRecord changes, String action, @Nullable String comment) {
        tx.sql().update(WAIVERS).set(changes).where(WAIVERS.ID.eq(waiver.key())).execute();
        return changed(tx, waiver.key(), action, comment);
    }

    private static StoredWaiver changed(Tx tx, UUID key, String action, @Nullable String comment) {
        StoredWaiver waiver = get(tx, key);
        StoredWaiver.Subject subject = waiver.subject();
        Project project = Namespaces.project(tx, waiver.projectKey());
        Map<String, @Nullable Object> details = new HashMap<>();
        details.put("id", waiver.id());
        details.put(
                "policy",
                waiver.policies().stream().map(StoredWaiver.Policy::id).collect(joining(" ")));
        details.put(
                "policyNames",
                waiver.policies().stream().map(StoredWaiver.Policy::name).toList());
        details.put("sha", subject.sha());
        details.put("finding", subject.finding());
        details.put("findingName", subject.findingName());
        details.put("severity", subject.severity());
        details.put("license", subject.license());
        details.put("component", subject.component());
        details.put("reason", waiver.reason());
        details.put("expiresAt", waiver.expiresAt());
        details.put("comment", comment);
        details.values().removeIf(Objects::isNull);
        UUID mergeRequest = subject.mergeRequestKey();
        Audit.record(
                tx,
                action,
                mergeRequest == null
                        ? project.fullPath()
                        : MergeRequests.get(tx, mergeRequest).reference(project),
                details);
        if (mergeRequest != null) {
            Changed.announce(tx, mergeRequest);
        }
        if (waiver.grant() != null) {
            MergeRequests.redecide(
                    tx,
                    mergeRequest == null
                            ? MERGE_REQUESTS.PROJECT_ID.eq(project.key())
                            : MERGE_REQUESTS.ID.eq(mergeRequest));
        }
        return waiver;
    }
}
