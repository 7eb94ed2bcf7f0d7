package dev.countersign.sync;

import static dev.countersign.db.Tables.GATE_BYPASSES;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.GateBypassesRecord;
import dev.countersign.evidence.BranchEvidence;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Something that reached a covered branch without a pass.
 *
 * @param permitted whether the policies' {@code bypass_settings} name the user
 * @param breakGlass whether a break-glass account did it, so that someone has to review it
 */
record GateBypass(
        UUID key,
        UUID projectKey,
        Kind kind,
        String branch,
        String sha,
        @Nullable Long number,
        @Nullable UUID userKey,
        boolean permitted,
        boolean breakGlass,
        String reason,
        Instant detectedAt,
        @Nullable UUID reviewerKey,
        @Nullable Instant reviewedAt,
        @Nullable String reviewComment) {
    static final String TYPE = "GateBypass";

    /** One that has just been found. */
    GateBypass(
            Tx tx,
            Project project,
            Kind kind,
            String branch,
            String sha,
            @Nullable Long number,
            @Nullable UUID userKey,
            boolean permitted,
            boolean breakGlass,
            String reason) {
        this(
                Ids.next(),
                project.key(),
                kind,
                branch,
                sha,
                number,
                userKey,
                permitted,
                breakGlass,
                reason,
                tx.now(),
                null,
                null,
                null);
    }

    enum Kind {
        MERGE,
        PUSH,
        FORCE_PUSH,
        DELETE
    }

    static GateBypass of(GateBypassesRecord row) {
        return new GateBypass(
                row.getId(),
                row.getProjectId(),
                Kind.valueOf(row.getKind()),
                row.getBranch(),
                row.getSha(),
                row.getIid(),
                row.getUserId(),
                row.getPermitted(),
                row.getBreakGlass(),
                row.getReason(),
                row.getDetectedAt(),
                row.getReviewedBy(),
                row.getReviewedAt(),
                row.getReviewComment());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public @Nullable String iid() {
        return number == null ? null : number.toString();
    }

    void record(Tx tx, Project project) {
        GateBypassesRecord row = tx.sql().newRecord(GATE_BYPASSES);
        row.setId(key);
        row.setProjectId(projectKey);
        row.setKind(kind.name());
        row.setBranch(branch);
        row.setSha(sha);
        row.setIid(number);
        row.setUserId(userKey);
        row.setPermitted(permitted);
        row.setBreakGlass(breakGlass);
        row.setReason(Inputs.storable(reason));
        row.setDetectedAt(detectedAt);
        row.insert();
        if (kind != Kind.MERGE) {
            BranchEvidence.pushed(tx, project, branch, sha, userKey, permitted, reason);
        }
        Audit.record(
                tx,
                "gate.bypass",
                project.fullPath(),
                Map.of("id", id(), "kind", kind, "branch", branch, "sha", sha, "permitted", permitted));
    }
}
