package dev.countersign.engine;

import java.util.List;

/**
 * A number of approvals from one pool of people. Usernames are sorted.
 *
 * @param required 0 while no rule of the policy is violated
 * @param left how many approvals are still owed; 0 when the requirement is met or waived
 * @param invalid whether the pool is too small for the count ever to be reached
 * @param eligible the whole pool, with those who have approved
 * @param approvedBy those whose approval counts
 */
public record Requirement(
        String name,
        int required,
        int left,
        boolean invalid,
        List<String> eligible,
        List<String> approvedBy,
        List<Discarded> discarded,
        List<Delegated> delegated) {
    /** An approval that counts, and was given with an access token that someone else issued. */
    public record Delegated(String user, String tokenIssuedBy) {}

    /** An approval that does not count. The reason is a phrase such as "is the author of the merge request". */
    public record Discarded(String user, String reason) {}

    /** Those whose approval counts, as a summary names them. */
    public List<String> markedApprovers() {
        return delegated.isEmpty()
                ? approvedBy
                : approvedBy.stream().map(this::marked).toList();
    }

    private String marked(String approver) {
        return delegated.stream()
                .filter(approval -> approval.user().equals(approver))
                .findFirst()
                .map(approval -> Wording.actor(approver, approval.tokenIssuedBy()))
                .orElse(approver);
    }
}
