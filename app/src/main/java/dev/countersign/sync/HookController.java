package dev.countersign.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.audit.Audit;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governances;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/**
 * Answers {@code ops/hooks/pre-receive}, in lines of text: {@code allow}, with the heads that were decided on if it is a
 * merge, or {@code refuse} and the reasons.
 */
@RestController
class HookController {
    private static final int MAX_REASON = 1000;
    private static final Duration NOTING_INTERVAL = Duration.ofHours(1);

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Governances governances;
    private final HookPushes pushes;
    private final HookMerges merges;

    HookController(
            Transactions transactions,
            Authorizer authorizer,
            Governances governances,
            HookPushes pushes,
            HookMerges merges) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.governances = governances;
        this.pushes = pushes;
        this.merges = merges;
    }

    @PostMapping("/api/v1/pre-receive")
    @Requires(Permission.CHECK_PUSH)
    ResponseEntity<String> ask(HttpServletRequest request, @AuthenticationPrincipal Caller caller) {
        RefUpdate update = RefUpdate.parse(request::getParameter);
        // A hook for a whole site asks about every repository, since a path says nothing once its group has been moved.
        if ("true".equals(request.getParameter("if_imported"))
                && transactions.read(caller, tx -> isForeign(tx, update))) {
            return text("allow");
        }
        Project project = transactions.write(caller, tx -> project(tx, update));
        HookMerges.Decided answer = transactions.read(
                        caller, tx -> governances.of(tx, project).isEmpty())
                ? new HookMerges.Decided(List.of(), List.of())
                : merges.decide(caller, project, update)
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
        return text(
                reasons.isEmpty()
                        ? ("allow " + String.join(" ", answer.heads())).strip()
                        : "refuse\n" + String.join("\n", reasons));
    }

    private static ResponseEntity<String> text(String lines) {
        return ResponseEntity.ok()
                .contentType(new MediaType(MediaType.TEXT_PLAIN, UTF_8))
                .body(lines + "\n");
    }

    private static boolean isForeign(Tx tx, RefUpdate update) {
        return HostConnections.find(tx, update.connection()).isPresent()
                && MirroredRepositories.withId(tx, update.connection(), update.repositoryId())
                        .isEmpty();
    }

    private Project project(Tx tx, RefUpdate update) {
        HostRepositoriesRecord row = MirroredRepositories.withId(tx, update.connection(), update.repositoryId())
                .orElseThrow(NotFoundException::new);
        Project project = Namespaces.project(tx, row.getId());
        authorizer.require(tx, Permission.CHECK_PUSH, project);
        if (row.getHookSeenAt() == null
                || row.getHookSeenAt().plus(NOTING_INTERVAL).isBefore(tx.now())) {
            row.setHookSeenAt(tx.now());
            row.update();
        }
        return project;
    }
}
