package dev.countersign.decisions;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Vulnerability;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.engine.gitlab.Roster;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that a decision rests on, as it is stored with it. The large parts, which decisions share, are named by hash. */
record DecisionInputs(
        String policiesHash,
        List<Governance.Unreadable> unreadable,
        Instant now,
        Snapshot.ProjectFacts project,
        Change mergeRequest,
        List<Snapshot.Fact> unknown,
        String usersHash,
        String scansHash,
        String vulnerabilitiesHash,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable FileInputs files) {

    record Policy(String id, String checksum, List<Reference.Binding> bindings) {
        static Policy of(Governance.Applied applied) {
            return new Policy(
                    applied.bound().id(), applied.checksum(), applied.bound().bindings());
        }
    }

    /** Decides again from what was stored, whatever has happened to the policies and the facts since. */
    Decision replay(Tx tx, PolicyTexts texts, RegoModules modules) {
        List<BoundPolicy> bound = Stream.of(Blob.load(tx, policiesHash, Policy[].class))
                .map(policy -> new BoundPolicy(
                        policy.id(), texts.get(tx, policy.checksum()), policy.bindings(), /* linked= */ true))
                .toList();
        Snapshot snapshot = new Snapshot(
                now,
                project,
                List.of(Blob.load(tx, usersHash, Snapshot.Person[].class)),
                mergeRequest,
                Blob.load(tx, scansHash, Scans.class),
                List.of(Blob.load(tx, vulnerabilitiesHash, Vulnerability[].class)),
                unknown,
                null);
        return Verdict.reach(
                        bound,
                        unreadable,
                        snapshot,
                        new Roster(snapshot.users()),
                        files,
                        new FileSources(tx, texts, modules))
                .decision();
    }
}
