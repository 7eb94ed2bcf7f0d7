package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.branches.BranchRule;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.engine.BranchPattern;
import dev.countersign.hosts.HostKind;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How far a project's gate really holds, branch by branch. */
record GateCoverage(Project project, List<BranchGate> branches) {
    /** Worst first. */
    enum Level {
        MISSING,
        DETECTED,
        ENFORCED
    }

    enum Code {
        NO_POLICY(Level.MISSING),
        OBSERVED(Level.MISSING),
        RELEASED(Level.MISSING),
        NOT_COVERED(Level.MISSING),
        REPOSITORY_GONE(Level.MISSING),
        NOT_PROTECTED_YET(Level.MISSING),
        REPORTED_PROJECT(Level.DETECTED),
        HOST_FAILING(Level.DETECTED),
        STATUS_NOT_REQUIRED(Level.DETECTED),
        PUSHES_ALLOWED(Level.DETECTED),
        STATUS_NOT_NAMED(Level.DETECTED),
        NO_HOOK(Level.ENFORCED);

        private final Level atBest;

        Code(Level atBest) {
            this.atBest = atBest;
        }
    }

    record Reason(Code code, String message) {}

    record BranchGate(String name, List<Reason> reasons) {
        public Level level() {
            return reasons.stream()
                    .map(reason -> reason.code().atBest)
                    .min(Comparator.naturalOrder())
                    .orElse(Level.ENFORCED);
        }
    }

    /** That of the default branch, or of a covered one if that is worse. */
    public Level level() {
        return branches.stream()
                .filter(branch -> branch.name().equals(project.defaultBranch())
                        || branch.reasons().stream().noneMatch(reason -> reason.code() == Code.NOT_COVERED))
                .map(BranchGate::level)
                .min(Comparator.naturalOrder())
                .orElse(Level.MISSING);
    }

    /** The default branch, the covered branches that the host has, and the rules that stand for none of those. */
    static GateCoverage of(Tx tx, GateState state, BooleanSupplier observed) {
        Project project = state.project();
        Optional<HostRepositoriesRecord> repository =
                tx.sql().fetchOptional(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(project.key()));
        Set<String> names = new TreeSet<>(state.known().keySet());
        state.rules().stream()
                .map(BranchRule::name)
                .filter(rule -> !project.connected() || !state.demands().covers(rule))
                .filter(rule -> state.known().values().stream().noneMatch(known -> rule.equals(known.rule())))
                .forEach(names::add);
        names.remove(project.defaultBranch());
        Optional<HostConnection> connection = HostConnections.ofProject(tx, project.key());
        Optional<Reason> ungated = ungated(state, connection, observed);
        return new GateCoverage(
                project,
                Stream.concat(Stream.of(project.defaultBranch()), names.stream())
                        .map(name -> new BranchGate(
                                name,
                                ungated.map(List::of)
                                        .orElseGet(() -> reasons(
                                                state, repository, connection.map(HostConnection::kind), name))))
                        .toList());
    }

    /** What holds for all of its branches. */
    private static Optional<Reason> ungated(
            GateState state, Optional<HostConnection> connection, BooleanSupplier observed) {
        if (connection.filter(HostConnection::released).isPresent()) {
            return Optional.of(new Reason(Code.RELEASED, "Its connection has been released."));
        }
        if (state.governed()) {
            return Optional.empty();
        }
        return Optional.of(
                observed.getAsBoolean()
                        ? new Reason(Code.OBSERVED, "Its policies are only observed.")
                        : new Reason(Code.NO_POLICY, "No policy reaches the project."));
    }

    private static List<Reason> reasons(
            GateState state, Optional<HostRepositoriesRecord> repository, Optional<HostKind> kind, String branch) {

        if (!state.demands().covers(branch)) {
            return List.of(new Reason(
                    Code.NOT_COVERED,
                    BranchPattern.matchesAny(state.demands().facts().protectedBranches(), branch)
                            ? "No rule of its policies covers it."
                            : "It is not protected, and policies apply to protected branches only."));
        }
        return repository
                .map(row -> onHost(row, kind.orElseThrow(), state.known().get(branch)))
                .orElse(List.of(new Reason(
                        Code.REPORTED_PROJECT,
                        "No host is connected, so the gate holds only where mergeCheck and pushCheck are asked.")));
    }

    private static List<Reason> onHost(HostRepositoriesRecord repository, HostKind kind, @Nullable GatedBranch branch) {
        if (repository.getGone()) {
            return List.of(new Reason(Code.REPOSITORY_GONE, "The host no longer shows us the repository."));
        }
        List<Reason> reasons = new ArrayList<>();
        if (repository.getLastError() != null) {
            reasons.add(new Reason(
                    Code.HOST_FAILING, "Its protection cannot be checked or repaired: " + repository.getLastError()));
        }
        if (branch == null) {
            reasons.add(new Reason(
                    Code.NOT_PROTECTED_YET, "We have not protected it on the host yet, or it does not exist there."));
            return reasons;
        }
        if (!branch.requiresStatus()) {
            reasons.add(new Reason(
                    Code.STATUS_NOT_REQUIRED, "The rule " + branch.rule() + " does not require our status yet."));
        }
        if (!branch.closed()) {
            reasons.add(new Reason(
                    Code.PUSHES_ALLOWED,
                    "The rule " + branch.rule()
                            + " allows direct pushes. Turn that off there, or set prevent_pushing_and_force_pushing."));
        }
        if (repository.getHookSeenAt() == null) {
            reasons.addAll(
                    switch (kind.gate()) {
                        case PINNED -> List.<Reason>of();
                        case BY_NAME ->
                            List.of(
                                    new Reason(
                                            Code.NO_HOOK,
                                            "No pre-receive hook has called, so a merge on a status that a writer has forged is only recorded."));
                        case BY_PIPELINE ->
                            List.of(
                                    new Reason(
                                            Code.STATUS_NOT_NAMED,
                                            "The host asks only for a green pipeline, and no server hook has called, so a merge on a pipeline that lacks our status is only recorded."));
                    });
        }
        return reasons;
    }
}
