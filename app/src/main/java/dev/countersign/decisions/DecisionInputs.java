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
import dev.countersign.policies.Governance;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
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
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable FileInputs files,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Observed observed) {

    record Policy(String id, String checksum, List<Reference.Binding> bindings) {
        static Policy of(Governance.Applied applied) {
            return new Policy(
                    applied.bound().id(), applied.checksum(), applied.bound().bindings());
        }
    }

    /** Decides again from what was stored, whatever has happened to the policies and the facts since. */
    Decision replay(Materials materials) {
        List<BoundPolicy> bound = Stream.of(materials.blob(policiesHash, Policy[].class))
                .map(policy -> new BoundPolicy(
                        policy.id(), materials.gitLab(policy.checksum()), policy.bindings(), /* linked= */ true))
                .toList();
        Snapshot snapshot = new Snapshot(
                now,
                project,
                List.of(materials.blob(usersHash, Snapshot.Person[].class)),
                mergeRequest,
                materials.blob(scansHash, Scans.class),
                List.of(materials.blob(vulnerabilitiesHash, Vulnerability[].class)),
                unknown,
                null);
        return Verdict.reach(
                        bound,
                        unreadable,
                        snapshot,
                        new Roster(snapshot.users()),
                        files,
                        new FileSources(materials),
                        observed)
                .decision();
    }

    /** Every blob that a replay could ask for. */
    Stream<String> hashes(Materials materials) {
        return Stream.of(
                        Stream.of(policiesHash, usersHash, scansHash, vulnerabilitiesHash),
                        Stream.of(materials.blob(policiesHash, Policy[].class)).map(Policy::checksum),
                        Stream.ofNullable(files).flatMap(FileInputs::hashes))
                .flatMap(each -> each);
    }

    boolean hasThePoliciesOf(DecisionInputs other) {
        return policiesHash.equals(other.policiesHash)
                && unreadable.equals(other.unreadable)
                && Objects.equals(observed, other.observed)
                && fileTexts().equals(other.fileTexts());
    }

    /** The same policies, people and scans, with the other's facts of the merge request itself. */
    DecisionInputs withChangeOf(DecisionInputs other, Instant at) {
        return new DecisionInputs(
                policiesHash,
                unreadable,
                at,
                project,
                other.mergeRequest,
                other.unknown,
                usersHash,
                scansHash,
                vulnerabilitiesHash,
                files,
                observed);
    }

    private List<String> fileTexts() {
        return files == null
                ? List.of()
                : Stream.concat(
                                files.files().stream().map(FileInputs.File::text),
                                Stream.ofNullable(files.codeOwnersHash()))
                        .toList();
    }
}
