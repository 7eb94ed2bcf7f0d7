package dev.countersign.waivers;

import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.StoredWaiver;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import java.time.Instant;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

@Controller
class WaiverMutations {
    record GrantInput(String id, @Nullable Instant expiresAt) {}

    record RevokeInput(String id, String reason) {}

    record ReviewInput(String id, String comment) {}

    record AssignInput(String fullPath, @Nullable String emergencyGroupPath) {}

    record DismissInput(
            String projectPath,
            String iid,
            List<String> securityPolicyIds,
            List<String> dismissalTypes,
            String comment,
            @Nullable Instant expiresAt) {}

    record WaiverPayload(StoredWaiver waiver) {}

    record BypassPayload(MergeRequest mergeRequest) {}

    private final Transactions transactions;
    private final PermittedNamespaces permitted;
    private final WaiverRequests requests;
    private final WaiverRulings rulings;

    WaiverMutations(
            Transactions transactions, PermittedNamespaces permitted, WaiverRequests requests, WaiverRulings rulings) {
        this.transactions = transactions;
        this.permitted = permitted;
        this.requests = requests;
        this.rulings = rulings;
    }

    @MutationMapping
    WaiverPayload waiverRequest(@Argument WaiverRequests.Request input, @ContextValue Caller caller) {
        return new WaiverPayload(transactions.write(caller, tx -> requests.request(tx, caller, input)));
    }

    @MutationMapping
    WaiverPayload waiverGrant(@Argument GrantInput input, @ContextValue Caller caller) {
        return new WaiverPayload(
                transactions.write(caller, tx -> rulings.grant(tx, caller, input.id(), input.expiresAt())));
    }

    @MutationMapping
    WaiverPayload waiverRevoke(@Argument RevokeInput input, @ContextValue Caller caller) {
        return new WaiverPayload(
                transactions.write(caller, tx -> rulings.revoke(tx, caller, input.id(), input.reason())));
    }

    @MutationMapping
    WaiverRequests.Taken emergencyWaiverCreate(@Argument WaiverRequests.Emergency input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> requests.emergency(tx, caller, input));
    }

    @MutationMapping
    WaiverPayload emergencyWaiverReview(@Argument ReviewInput input, @ContextValue Caller caller) {
        return new WaiverPayload(
                transactions.write(caller, tx -> rulings.review(tx, caller, input.id(), input.comment())));
    }

    @MutationMapping
    Done emergencyGroupAssign(@Argument AssignInput input, @ContextValue Caller caller) {
        String path = input.emergencyGroupPath();
        transactions.restructureAndForget(
                caller,
                tx -> EmergencyGroups.assign(
                        tx,
                        permitted.require(tx, input.fullPath(), Permission.LINK_POLICY_PROJECT),
                        path == null ? null : permitted.group(tx, path, Permission.READ_GROUP)));
        return new Done();
    }

    @MutationMapping
    BypassPayload mergeRequestBypassSecurityPolicy(@Argument WaiverRequests.Bypass input, @ContextValue Caller caller) {
        return new BypassPayload(transactions.write(caller, tx -> requests.bypass(tx, caller, input, "")));
    }

    @MutationMapping
    BypassPayload dismissPolicyViolations(@Argument DismissInput input, @ContextValue Caller caller) {
        var bypass = new WaiverRequests.Bypass(
                input.projectPath(), input.iid(), input.securityPolicyIds(), input.comment(), input.expiresAt());
        String types = input.dismissalTypes().isEmpty()
                ? ""
                : " (" + String.join(", ", new TreeSet<>(input.dismissalTypes())) + ")";
        return new BypassPayload(transactions.write(caller, tx -> requests.bypass(tx, caller, bypass, types)));
    }
}
