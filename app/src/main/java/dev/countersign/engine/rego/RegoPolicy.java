package dev.countersign.engine.rego;

import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A Spacelift approval policy, for one decision. */
public record RegoPolicy(String id, String name, RegoSource source, RegoProgram program) {
    private static final int LONGEST_SUMMARY = 1_000;
    private static final Duration WHEN_LESS_BUSY = Duration.ofSeconds(30);

    /** On a document that is taken as it is, so that nothing is known of who else could review. */
    public RegoRuling rule(byte[] input) {
        try {
            RegoResult result = program.evaluate(input);
            return ruling(result, input, Outlook.UNKNOWN, List.of());
        } catch (RegoFailure e) {
            return failed(e);
        }
    }

    public RegoRuling rule(ApprovalInput input, Electorate people) {
        byte[] json = input.json();
        RegoResult result;
        try {
            result = program.evaluate(json);
        } catch (RegoFailure e) {
            return failed(e);
        }
        List<String> approvers = input.logins(/* approving= */ true);

        List<Reviewer> others = people.reviewers().stream()
                .filter(person -> !approvers.contains(person.login()))
                .toList();
        Outlook outlook = result.status() != Status.PENDING ? Outlook.UNKNOWN : outlook(input, others, people);

        int left = result.status().passes() ? 0 : outlook.approvalsLeft();
        List<String> helpers = outlook.settled()
                ? outlook.helpers()
                : others.stream().map(Reviewer::login).toList();
        Requirement requirement = new Requirement(
                name,
                approvers.size() + left,
                left,
                /* invalid= */ left > 0 && outlook.settled() && helpers.isEmpty(),
                Stream.concat(approvers.stream(), helpers.stream()).sorted().toList(),
                approvers,
                people.discarded(),
                people.delegated());
        return ruling(result, json, outlook, List.of(requirement));
    }

    private Outlook outlook(ApprovalInput input, List<Reviewer> yetToApprove, Electorate people) {
        List<String> rejecters = input.logins(/* approving= */ false);
        Predicate<String> isDistinct =
                login -> people.distinct().contains(login) || rejecters.contains(login) || source.names(login);
        Outlook outlook = Trials.run(this, input, yetToApprove, isDistinct);
        if (!outlook.settled()
                || !outlook.helpers().isEmpty()
                || people.outsiders().isEmpty()) {
            return outlook;
        }
        List<String> wished = Trials.run(
                        this,
                        input,
                        Stream.concat(yetToApprove.stream(), people.outsiders().stream())
                                .toList(),
                        isDistinct)
                .helpers();
        return new Outlook(
                List.of(),
                List.of(),
                /* settled= */ true,
                people.outsiders().stream()
                        .map(Reviewer::login)
                        .filter(wished::contains)
                        .sorted()
                        .toList());
    }

    private RegoRuling ruling(RegoResult result, byte[] input, Outlook outlook, List<Requirement> requirements) {
        String why = result.notes().isEmpty() ? "." : ": " + String.join("; ", result.notes());
        String verdict = result.status() == Status.PENDING
                ? outlook.sentence()
                : (result.status().passes() ? "Approved" + delegations(requirements) : "Rejected") + why;
        String flags = result.flags().isEmpty()
                ? ""
                : (verdict.endsWith(".") ? "" : ".") + " Flags: " + String.join(", ", result.flags()) + ".";
        return new RegoRuling(
                new PolicyOutcome(
                        id,
                        name,
                        result.status(),
                        Wording.shorten(verdict + flags, LONGEST_SUMMARY),
                        requirements,
                        List.of(),
                        List.of(),
                        /* warnOnly= */ false,
                        /* wantsComment= */ true,
                        null),
                result,
                result.sample() ? input : null,
                null);
    }

    private static String delegations(List<Requirement> requirements) {
        List<String> marked = requirements.stream()
                .flatMap(requirement -> requirement.delegated().stream())
                .map(approval -> Wording.actor(approval.user(), approval.tokenIssuedBy()))
                .toList();
        return marked.isEmpty() ? "" : ", counting " + Wording.all(marked);
    }

    private RegoRuling failed(RegoFailure failure) {
        return new RegoRuling(
                PolicyOutcome.unreadable(id, name, "The policy cannot be run. " + failure.getMessage()),
                null,
                null,
                failure.isPassing() ? WHEN_LESS_BUSY : null);
    }
}
