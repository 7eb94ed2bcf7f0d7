package dev.countersign.engine;

import com.fasterxml.jackson.annotation.JsonIgnore;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Lifts a policy from the head, or one finding or licence from a policy. Whoever supplies it has checked the authority.
 *
 * @param policy its id or its name; null for every policy
 * @param policyName what it was called then. An id passes to whatever takes a policy's place in its file, and a waiver must not
 * @param finding a fingerprint
 * @param severity the gravest that the finding may be, since findings that look alike share a fingerprint; null for any
 * @param component narrows a licence to one component
 * @param tokenIssuedBy who issued the access token that it was granted with, if that was someone else
 * @param voidBecause why it does not count for this merge request, as a phrase that follows the granter's name
 */
public record Waiver(
        @Nullable String policy,
        @Nullable String policyName,
        boolean emergency,
        @Nullable String finding,
        @Nullable Severity severity,
        @Nullable String license,
        @Nullable String component,
        String reason,
        String requestedBy,
        String grantedBy,
        Instant expiresAt,
        @Nullable String tokenIssuedBy,
        @Nullable String voidBecause) {

    @JsonIgnore
    public boolean isOfHead() {
        return finding == null && license == null;
    }

    /** Those that are meant for the policy and have not ended, void ones too. */
    static List<Waiver> on(Snapshot snapshot, String policyId, String policyName) {
        List<Waiver> all = snapshot.mergeRequest().waivers();
        return all.isEmpty()
                ? all
                : all.stream()
                        .filter(waiver -> waiver.policy == null
                                || waiver.policy.equals(policyId)
                                || waiver.policy.equals(policyName))
                        .filter(waiver -> waiver.expiresAt.isAfter(snapshot.now()))
                        .map(waiver -> waiver.forName(policyName))
                        .toList();
    }

    private Waiver forName(String present) {
        return policyName == null || policyName.equals(present) || !counts()
                ? this
                : new Waiver(
                        policy,
                        policyName,
                        emergency,
                        finding,
                        severity,
                        license,
                        component,
                        reason,
                        requestedBy,
                        grantedBy,
                        expiresAt,
                        tokenIssuedBy,
                        "granted it for a policy called " + Wording.quote(policyName));
    }

    boolean lifts(Finding found) {
        return counts()
                && found.id().equals(finding)
                && (severity == null || found.severity().compareTo(severity) >= 0);
    }

    boolean counts() {
        return voidBecause == null;
    }

    /** Says that it holds, or why it does not. */
    public String sentence() {
        if (!counts()) {
            return "The waiver of " + subject() + " does not count, since " + grantedBy + " " + voidBecause + ".";
        }
        return Wording.actor(grantedBy, tokenIssuedBy)
                + " waived " + subject() + (emergency ? " in an emergency" : "")
                + " until " + expiresAt.truncatedTo(ChronoUnit.SECONDS) + ", with the reason " + Wording.quote(reason)
                + ".";
    }

    private String subject() {
        if (finding != null) {
            return "the finding " + Wording.quote(finding)
                    + (severity == null ? "" : ", up to " + severity.name().toLowerCase(Locale.ROOT) + " severity,");
        }
        return license == null
                ? "the policy"
                : "the licence " + Wording.quote(license)
                        + (component == null ? "" : " of " + Wording.quote(component));
    }
}
