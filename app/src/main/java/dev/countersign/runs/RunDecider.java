package dev.countersign.runs;

import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.RUNS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Authorizer;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.rego.ApprovalInput;
import dev.countersign.engine.rego.RegoPolicy;
import dev.countersign.engine.rego.RegoRuling;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.platform.live.Changed;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.policies.NamedPeople;
import dev.countersign.policies.PolicySamples;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Applies a stack's policies to a waiting run as all stands now, and stores what they say. The caller holds the stack's lock. */
@Component
class RunDecider {
    private final Governances governances;
    private final PolicyTexts texts;
    private final FilePolicies files;
    private final RegoModules modules;
    private final Authorizer authorizer;

    RunDecider(
            Governances governances,
            PolicyTexts texts,
            FilePolicies files,
            RegoModules modules,
            Authorizer authorizer) {
        this.governances = governances;
        this.texts = texts;
        this.files = files;
        this.modules = modules;
        this.authorizer = authorizer;
    }

    /** A rejection fails the run, and an approval finishes one that is pending review. */
    RunDecision decide(Tx tx, Run run) {
        // First, so that whatever changes after it has been read leaves a decision owed.
        Project project = Namespaces.project(tx, run.projectKey());
        Stack stack = Stacks.get(tx, run.stackKey());
        Governance governance = governances.of(tx, project);
        List<RunPolicy> attached = stack.attachedAmong(RunPolicy.of(tx, governance, texts));
        Rulings rulings = new Rulings(governance.observedIds());
        governance
                .unreadable()
                .forEach(file -> rulings.add(
                        RegoRuling.without(
                                PolicyOutcome.unreadable(file.id(), file.policyProjectPath(), file.reason())),
                        /* warnOnly= */ false));
        stack.settings().policies().stream()
                .filter(named -> attached.stream().noneMatch(named::isOf))
                .forEach(named -> rulings.add(RegoRuling.without(absent(tx, named)), /* warnOnly= */ false));
        if (!attached.isEmpty()) {
            apply(tx, project, stack, run, attached, rulings);
        }

        RunDecision decision = RunDecisions.repeated(tx, run, rulings.results, rulings.given)
                .orElseGet(() -> {
                    PolicySamples.keep(tx, rulings.samples);
                    return RunDecisions.add(tx, run, rulings.results, rulings.given);
                });
        Changed.announce(tx, run.stackKey());
        tx.sql()
                .update(RUNS)
                .set(RUNS.DECISION_ID, decision.key())
                .set(RUNS.DECIDED_PROJECT_VERSION, project.version())
                .set(
                        RUNS.RECHECK_AT,
                        rulings.recheckIn == null ? null : tx.now().plus(rulings.recheckIn))
                .set(RUNS.POLICY_FLAGS, StoredJson.column(run.policyFlags().after(rulings.results)))
                .where(RUNS.ID.eq(run.key()))
                .execute();
        if (decision.status() == Status.REJECTED) {
            Runs.move(tx, run, RunState.FAILED, "run.reject");
        } else if (decision.status().passes() && run.state() == RunState.PENDING_REVIEW) {
            Runs.move(tx, run, run.confirmed(), "run.finish");
        }
        return decision;
    }

    /** Disabling a policy, or narrowing its scope, says that it is not wanted. Its being gone may be a slip. */
    private static PolicyOutcome absent(Tx tx, Stack.Attachment named) {
        String id = "named:" + named.name();
        return tx.sql().fetchExists(POLICIES, POLICIES.ID.in(named.keys()))
                ? new PolicyOutcome(
                        id,
                        named.name(),
                        Status.SKIPPED,
                        "The stack names it, but it is disabled, or is no longer for this project's runs.",
                        List.of(),
                        List.of(),
                        List.of(),
                        /* warnOnly= */ false,
                        /* wantsComment= */ false,
                        null)
                : PolicyOutcome.unreadable(
                        id,
                        named.name(),
                        "The stack names it, and it has been deleted. Restore it, or take its name off the stack.");
    }

    private void apply(Tx tx, Project project, Stack stack, Run run, List<RunPolicy> attached, Rulings rulings) {
        Map<UUID, FilePolicies.Names> names =
                files.ofListed(tx, attached.stream().map(RunPolicy::link).toList());
        NamedPeople named = new NamedPeople(tx, List.of(project), new Lineages(tx, List.of(project)), names.values());
        RunPeople people = new RunPeople(tx, authorizer, project, run);
        RunDocument document = new RunDocument(run, stack, project, people, Runs.changes(tx, run));
        for (RunPolicy policy : attached) {
            ListedPolicy listed = policy.listed();
            Governance.Listed link = policy.link();
            FilePolicies.Names own = requireNonNull(names.get(link.key()));
            Optional<String> fault = listed.fault(
                    NamedPeople.groups(own, FilePolicies.Names.NONE).keySet());
            if (fault.isPresent()) {
                rulings.add(
                        RegoRuling.without(PolicyOutcome.unreadable(link.id(), listed.name(), fault.get())),
                        listed.listing().warnOnly());
                continue;
            }
            Map<String, List<String>> teams = named.directory(project, own, FilePolicies.Names.NONE).people().stream()
                    .collect(toMap(Snapshot.Person::username, listed::teamsOf));
            ApprovalInput input = document.forPolicy(requireNonNull(listed.rego()), teams, link.heldName(), tx.now());
            RegoRuling ruling = new RegoPolicy(
                            link.id(), listed.name(), requireNonNull(listed.rego()), modules.program(tx, listed.text()))
                    .rule(input, people.electorate(teams));
            rulings.add(ruling, listed.listing().warnOnly());
            rulings.given.add(new RunDecisions.Given(link.id(), link.checksum(), new String(input.json(), UTF_8)));
            if (ruling.sample() != null) {
                PolicySamples.Taken.of(ruling, link.checksum(), project.key(), Runs.reference(tx, run))
                        .ifPresent(rulings.samples::add);
            }
        }
    }

    private static final class Rulings {
        final List<RunResult> results = new ArrayList<>();
        final List<RunDecisions.Given> given = new ArrayList<>();
        final List<PolicySamples.Taken> samples = new ArrayList<>();

        @Nullable
        Duration recheckIn;

        private final Set<String> observed;

        Rulings(Set<String> observed) {
            this.observed = observed;
        }

        void add(RegoRuling ruling, boolean warnOnly) {
            results.add(RunResult.of(
                    ruling, warnOnly || observed.contains(ruling.outcome().id())));
            if (ruling.recheckIn() != null) {
                recheckIn = ruling.recheckIn();
            }
        }
    }
}
