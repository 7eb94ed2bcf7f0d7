package dev.countersign.engine.cases;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Waiving;
import dev.countersign.engine.Warning;
import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.GitLabEngine;
import dev.countersign.engine.policybot.BotGate;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.Directory;
import dev.countersign.engine.rego.MergeRequestGate;
import dev.countersign.engine.rego.RegoPolicy;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoSource;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * What a server adds to a policy's text, under a case's key {@code enforced_as}. With it no scope is tested, and nothing is taken on trust.
 *
 * @param policies one for each of the file's, in order
 * @param warnOnly as the manifest says, of a policy-bot or Rego file
 * @param usernames for a policy-bot file, as {@link Directory} has them, like the last two
 */
public record EnforcedAs(
        List<Policy> policies,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean warnOnly,
        @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean passesWhenSkipped,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, String> usernames,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> unknownOrganizations) {
    /** Waivers and bypasses name it by its id. */
    public record Policy(
            String id,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) List<Reference.Binding> bindings) {}

    public Decision decide(List<ApprovalPolicy> file, Snapshot snapshot) {
        List<BoundPolicy> bound = IntStream.range(0, file.size())
                .mapToObj(i -> new BoundPolicy(
                        policies.get(i).id(), file.get(i), policies.get(i).bindings(), /* linked= */ true))
                .toList();
        return Waiving.over(GitLabEngine.evaluate(bound, snapshot), snapshot);
    }

    public Decision decide(BotPolicy file, String name, Snapshot snapshot) {
        Directory directory = new Directory(snapshot.users(), usernames, unknownOrganizations);
        return over(
                new BotGate(onlyId(), name, file, directory, passesWhenSkipped)
                        .rule(snapshot)
                        .outcome(),
                snapshot);
    }

    public Decision decide(RegoSource file, RegoProgram program, String name, Snapshot snapshot) {
        return over(
                MergeRequestGate.rule(new RegoPolicy(onlyId(), name, file, program), snapshot)
                        .outcome(),
                snapshot);
    }

    private Decision over(PolicyOutcome plain, Snapshot snapshot) {
        return Waiving.over(
                Decision.of(List.of(new Warning(warnOnly, snapshot.users()).applyTo(plain, snapshot)), null), snapshot);
    }

    private String onlyId() {
        return policies.get(0).id();
    }
}
