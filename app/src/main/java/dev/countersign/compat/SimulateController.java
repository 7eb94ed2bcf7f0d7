package dev.countersign.compat;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.decisions.Simulations;
import dev.countersign.engine.Decision;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.ForbiddenException;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.sync.AskedBranches;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RestController;

/** Answers what the verdict would be with other comments or reviews, or into another branch. It posts nothing. */
@RestController
class SimulateController {
    record Failure(String error) {}

    private static final int MAX_BODY = 1024 * 1024;

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Simulations simulations;
    private final AskedBranches branches;

    SimulateController(
            Transactions transactions, Authorizer authorizer, Simulations simulations, AskedBranches branches) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.simulations = simulations;
        this.branches = branches;
    }

    /** The owner has several steps where it is a subgroup. */
    @PostMapping("/api/simulate/{*pullRequest}")
    @Requires(Permission.READ_MERGE_REQUEST)
    ResponseEntity<SimulationResult> simulate(
            @PathVariable String pullRequest, HttpServletRequest request, @AuthenticationPrincipal Caller caller)
            throws IOException {
        int slash = pullRequest.lastIndexOf('/');
        long number = MergeRequests.number(pullRequest.substring(slash + 1))
                .filter(any -> slash > 0)
                .orElseThrow(() -> RefusalException.invalid("failed to parse pull request parameters from request"));
        String repository = Inputs.storable(pullRequest.substring(1, slash));
        MergeRequest mergeRequest = transactions.read(caller, tx -> find(tx, repository, number));
        byte[] body = request.getInputStream().readNBytes(MAX_BODY + 1);
        if (body.length > MAX_BODY) {
            throw RefusalException.invalid("the body is larger than the limit of " + MAX_BODY + " bytes");
        }
        SimulationOptions options = SimulationOptions.parse(body);
        String target = options.target().orElse(mergeRequest.targetBranch());
        branches.follow(caller, mergeRequest, target);
        Decision decision = transactions.read(
                caller,
                tx -> simulations.run(
                        tx, MergeRequests.get(tx, mergeRequest.key()), target, options.supposition(tx.now())));
        return ResponseEntity.ok().contentType(MediaType.APPLICATION_JSON).body(SimulationResult.of(decision));
    }

    /** By its name on a host, and else by its path here. */
    private MergeRequest find(Tx tx, String repository, long number) {
        List<UUID> onHosts = AskedBranches.projectsNamed(tx, repository).stream()
                .filter(project -> authorizer.can(tx, Permission.READ_MERGE_REQUEST, project))
                .toList();
        Optional<UUID> here = Namespaces.find(tx, repository).map(Namespace::key);
        if (onHosts.size() > 1 && here.filter(onHosts::contains).isEmpty()) {
            throw RefusalException.invalid(
                    "several hosts have " + Inputs.quote(repository) + ", so give the project's full path");
        }
        MergeRequest found = (onHosts.size() == 1 ? Optional.of(onHosts.get(0)) : here)
                .flatMap(project -> MergeRequests.find(tx, project, number))
                .orElseThrow(NotFoundException::new);
        authorizer.require(tx, Permission.READ_MERGE_REQUEST, found);
        return found;
    }

    @ExceptionHandler({NotFoundException.class, ForbiddenException.class})
    ResponseEntity<Failure> missing() {
        return failure(HttpStatus.NOT_FOUND, "failed to find pull request");
    }

    @ExceptionHandler
    ResponseEntity<Failure> refused(RefusalException refusal) {
        RefusalException.Problem problem = refusal.problems().get(0);
        return failure(
                problem.code() == RefusalException.Code.HOST_ERROR ? HttpStatus.BAD_GATEWAY : HttpStatus.BAD_REQUEST,
                problem.text());
    }

    private static ResponseEntity<Failure> failure(HttpStatus status, String error) {
        return ResponseEntity.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .body(new Failure(error));
    }
}
