package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.audit.Audit;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.PlainText;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Answers {@code ops/hooks/pre-receive}, in lines of text: {@code allow}, with the heads that were decided on if it is a
 * merge, or {@code refuse} and the reasons. A hook that says which break-glass accounts it has gets the present ones on a line before that.
 */
@RestController
class HookController {
    private static final int MAX_REASON = 1000;
    private static final Duration NOTING_INTERVAL = Duration.ofHours(1);

    private static final String BREAK_GLASS = "break-glass ";

    private enum Standing {
        OURS,
        LEFT_OUT,
        FOREIGN
    }

    private record Asked(Project project, String breakGlass) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final BranchCoverage coverage;
    private final HookPushes pushes;
    private final HookMerges merges;

    HookController(
            Transactions transactions,
            Authorizer authorizer,
            BranchCoverage coverage,
            HookPushes pushes,
            HookMerges merges) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.coverage = coverage;
        this.pushes = pushes;
        this.merges = merges;
    }

    @PostMapping("/api/v1/pre-receive")
    @Requires(Permission.CHECK_PUSH)
    ResponseEntity<String> ask(HttpServletRequest request, @AuthenticationPrincipal Caller caller) {
        RefUpdate update = RefUpdate.parse(request::getParameter);
        String kept = request.getParameter("break_glass");
        // A hook for a whole site asks about every repository, since a path says nothing once its group has been moved.
        boolean anyRepository = "true".equals(request.getParameter("if_imported"));
        Standing standing = transactions.read(caller, tx -> standing(tx, update, anyRepository));
        if (standing == Standing.LEFT_OUT && kept != null) {
            transactions.writeAndForget(caller, tx -> noteLeftOut(tx, caller, update));
            return text(BREAK_GLASS + BreakGlass.EVERYONE + "\nallow");
        }
        if (standing != Standing.OURS) {
            return text("allow");
        }
        Asked asked = transactions.write(caller, tx -> note(tx, update, kept));
        String verdict = update.creates() && update.branch().equals(BreakGlass.PROBE)
                ? "refuse\nThe name " + BreakGlass.PROBE + " is reserved."
                : asked.breakGlass().equals(BreakGlass.EVERYONE) ? "allow" : decide(caller, asked.project(), update);
        return text(kept == null ? verdict : BREAK_GLASS + asked.breakGlass() + "\n" + verdict);
    }

    private String decide(Caller caller, Project project, RefUpdate update) {
        HookMerges.Decided answer = merges.decide(caller, project, update)
                .orElseGet(() -> new HookMerges.Decided(
                        List.of(), transactions.write(caller, tx -> pushes.objections(tx, project, update))));
        List<String> reasons = answer.objections().stream()
                .map(why -> PlainText.oneLine(why, MAX_REASON))
                .toList();
        if (!reasons.isEmpty()) {
            transactions.writeAndForget(
                    caller,
                    tx -> Audit.record(
                            tx,
                            "hook.refuse",
                            project.fullPath(),
                            Map.of(
                                    "branch",
                                    update.branch(),
                                    "sha",
                                    update.newSha(),
                                    "accountId",
                                    update.pusherId(),
                                    "reasons",
                                    reasons)));
        }
        return reasons.isEmpty()
                ? ("allow " + String.join(" ", answer.heads())).strip()
                : "refuse\n" + String.join("\n", reasons);
    }

    private static ResponseEntity<String> text(String lines) {
        return ResponseEntity.ok()
                .contentType(new MediaType(MediaType.TEXT_PLAIN, UTF_8))
                .body(lines + "\n");
    }

    /** Unless the hook asks about any repository, one that we do not know may be too new, and is taken for ours. */
    private static Standing standing(Tx tx, RefUpdate update, boolean anyRepository) {
        Optional<HostConnection> connection = HostConnections.find(tx, update.connection());
        if (connection.isEmpty()
                || MirroredRepositories.withId(tx, update.connection(), update.repositoryId())
                        .isPresent()) {
            return Standing.OURS;
        }
        if (ImportPatterns.leaveOut(tx, update.connection(), update.repositoryId())) {
            return Standing.LEFT_OUT;
        }
        return anyRepository || connection.get().released() ? Standing.FOREIGN : Standing.OURS;
    }

    /** It has no project, so the permission is asked for on the group that it would have been imported into. */
    private void noteLeftOut(Tx tx, Caller caller, RefUpdate update) {
        ImportPatterns.noteHook(
                tx,
                update.connection(),
                update.repositoryId(),
                authorizer.permits(caller, Permission.CHECK_PUSH, HOST_NAMESPACES.GROUP_ID));
    }

    private Asked note(Tx tx, RefUpdate update, @Nullable String kept) {
        HostRepositoriesRecord row = MirroredRepositories.withId(tx, update.connection(), update.repositoryId())
                .orElseThrow(NotFoundException::new);
        Project project = Namespaces.project(tx, row.getId());
        authorizer.require(tx, Permission.CHECK_PUSH, project);
        String breakGlass =
                BreakGlass.forHook(tx, HostConnections.get(tx, update.connection()), coverage.demandsOn(tx, project));
        String has = kept == null || kept.equals(breakGlass) ? kept : BreakGlass.UNCONFIRMED;
        if (row.getHookSeenAt() == null
                || row.getHookSeenAt().plus(NOTING_INTERVAL).isBefore(tx.now())
                || !Objects.equals(has, row.getHookBreakGlass())) {
            if (breakGlass.equals(has) && !breakGlass.equals(row.getHookBreakGlass())) {
                Audit.record(tx, "hook.learn", project.fullPath(), Map.of("breakGlass", breakGlass));
            }
            row.setHookSeenAt(tx.now());
            row.setHookBreakGlass(has);
            row.update();
        }
        return new Asked(project, breakGlass);
    }
}
