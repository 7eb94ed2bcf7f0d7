package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.audit.Audit;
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
 * Answers {@code ops/hooks/pre-receive}, in lines of text: {@code allow}, with the head that was decided on if it is a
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
        Project project = transactions.write(caller, tx -> project(tx, update));
        String mergeRequestId = update.mergeRequestId();
        HookMerges.Decided answer;
        if (transactions.read(caller, tx -> governances.of(tx, project).isEmpty())) {
            answer = new HookMerges.Decided("", List.of());
        } else if (mergeRequestId == null) {
            answer = new HookMerges.Decided(
                    "", transactions.write(caller, tx -> pushes.objections(tx, project, update)));
        } else {
            answer = merges.decide(caller, project, update, mergeRequestId);
        }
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
        return ResponseEntity.ok()
                .contentType(new MediaType(MediaType.TEXT_PLAIN, UTF_8))
                .body((reasons.isEmpty() ? ("allow " + answer.head()).strip() : "refuse\n" + String.join("\n", reasons))
                        + "\n");
    }

    private Project project(Tx tx, RefUpdate update) {
        HostRepositoriesRecord row = tx.sql()
                .fetchOptional(
                        HOST_REPOSITORIES,
                        HOST_REPOSITORIES.CONNECTION_ID.eq(update.connection()),
                        HOST_REPOSITORIES.EXTERNAL_ID.eq(update.repositoryId()))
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
