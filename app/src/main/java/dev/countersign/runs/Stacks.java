package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;
import static dev.countersign.db.Tables.STACKS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governances;
import dev.countersign.policies.LinkAuthority;
import dev.countersign.policies.PolicyTexts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Stores stacks, and lets nobody loosen one who lacks authority where its policies are linked. */
@Component
class Stacks {
    private static final Map<String, Function<Stack.Settings, @Nullable Object>> SEEN_BY_POLICIES = Map.of(
            "labels", settings -> Set.copyOf(settings.labels()),
            "branch", Stack.Settings::branch,
            "autodeploy", Stack.Settings::autoDeploy,
            "worker_pool", Stack.Settings::workerPool);

    private final Governances governances;
    private final PolicyTexts texts;
    private final LinkAuthority authority;

    Stacks(Governances governances, PolicyTexts texts, LinkAuthority authority) {
        this.governances = governances;
        this.texts = texts;
        this.authority = authority;
    }

    static Stack get(Tx tx, UUID key) {
        return tx.sql().fetchOptional(STACKS, STACKS.ID.eq(key)).map(Stack::of).orElseThrow(NotFoundException::new);
    }

    static Optional<Stack> find(Tx tx, Project project, String name) {
        return tx.sql()
                .fetchOptional(STACKS, STACKS.PROJECT_ID.eq(project.key()), STACKS.NAME_KEY.eq(DSL.lower(name)))
                .map(Stack::of);
    }

    /** All that changes a stack or its runs takes turns, and reads after it has the lock. */
    static Stack lock(Tx tx, Project project, String name) {
        UUID key = find(tx, project, name)
                .orElseThrow(() ->
                        RefusalException.invalid(project.fullPath() + " has no stack " + Inputs.quote(name) + "."))
                .key();
        tx.lock(key);
        return get(tx, key);
    }

    List<RunPolicy> policiesOf(Tx tx, Project project) {
        return RunPolicy.of(tx, governances.of(tx, project), texts);
    }

    Stack create(Tx tx, Project project, StackInput input) {
        if (find(tx, project, Inputs.path("name", input.name())).isPresent()) {
            throw RefusalException.duplicate(
                    project.fullPath() + " has a stack " + Inputs.quote(input.name()) + " already.");
        }
        List<RunPolicy> policies = policiesOf(tx, project);
        Stack.Settings plain =
                new Stack.Settings("", project.defaultBranch(), List.of(), /* autoDeploy= */ false, null, List.of());
        Stack stack = new Stack(Ids.next(), project.key(), input.name(), input.over(plain, policies));
        if (stack.settings().autoDeploy()) {
            requireForAutoDeploy(tx, stack.attachedAmong(policies));
        }
        tx.sql()
                .insertInto(STACKS, STACKS.ID, STACKS.PROJECT_ID, STACKS.NAME, STACKS.SETTINGS)
                .values(stack.key(), project.key(), stack.name(), StoredJson.column(stack.settings()))
                .execute();
        audit(tx, "stack.create", project, stack);
        return stack;
    }

    Stack update(Tx tx, Project project, StackInput input) {
        Stack old = lock(tx, project, input.name());
        List<RunPolicy> policies = policiesOf(tx, project);
        Stack stack = new Stack(old.key(), project.key(), old.name(), input.over(old.settings(), policies));
        if (stack.equals(old)) {
            return old;
        }
        List<RunPolicy> before = old.attachedAmong(policies);
        List<RunPolicy> after = stack.attachedAmong(policies);
        require(
                tx,
                before.stream().filter(policy -> !after.contains(policy)),
                "This would take the stack out of the reach of");
        if (stack.settings().autoDeploy()) {
            requireForAutoDeploy(
                    tx,
                    after.stream()
                            .filter(policy -> !old.settings().autoDeploy() || !before.contains(policy))
                            .toList());
        }
        new TreeMap<>(SEEN_BY_POLICIES).forEach((key, value) -> {
            if (!Objects.equals(value.apply(old.settings()), value.apply(stack.settings()))) {
                require(
                        tx,
                        before.stream().filter(policy -> policy.mayReadOfStack(key)),
                        "This would change the stack's " + key + ", and so perhaps the verdicts of");
            }
        });
        tx.sql()
                .update(STACKS)
                .set(STACKS.SETTINGS, StoredJson.column(stack.settings()))
                .where(STACKS.ID.eq(stack.key()))
                .execute();
        audit(tx, "stack.update", project, stack);
        Projects.redecide(tx, project.key());
        return stack;
    }

    void delete(Tx tx, Project project, String name) {
        Stack stack = lock(tx, project, name);
        require(tx, stack.attachedAmong(policiesOf(tx, project)).stream(), "This would delete a stack under");
        if (tx.sql().fetchExists(RUNS, RUNS.STACK_ID.eq(stack.key()), RunState.UNFINISHED)) {
            throw RefusalException.conflict(
                    "The stack has runs that have not ended. Cancel, discard or finish them first.");
        }
        tx.sql().deleteFrom(STACKS).where(STACKS.ID.eq(stack.key())).execute();
        audit(tx, "stack.delete", project, stack);
    }

    /** Most policies ask for reviews only of a run that is unconfirmed. */
    private void requireForAutoDeploy(Tx tx, List<RunPolicy> attached) {
        require(tx, attached.stream(), "Auto-deploy would skip the confirmation, and with it");
    }

    private void require(Tx tx, Stream<RunPolicy> loosened, String lead) {
        loosened.forEach(policy -> authority.require(
                tx,
                policy.link().linkedAt(),
                lead + " the policy " + Inputs.quote(policy.listed().name())));
    }

    private static void audit(Tx tx, String action, Project project, Stack stack) {
        Stack.Settings settings = stack.settings();
        Audit.record(
                tx,
                action,
                stack.reference(project),
                Map.of(
                        "branch", settings.branch(),
                        "labels", settings.labels(),
                        "autoDeploy", settings.autoDeploy(),
                        "workerPool", requireNonNullElse(settings.workerPool(), "public"),
                        "policies",
                                settings.policies().stream()
                                        .map(Stack.Attachment::name)
                                        .toList()));
    }
}
