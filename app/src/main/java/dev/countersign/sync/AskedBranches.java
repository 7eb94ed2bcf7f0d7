package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FollowedFile;
import dev.countersign.policies.FollowedFiles;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Has the policy of a branch read that a simulation asks about, though no merge request may target it. */
@Component
public final class AskedBranches {
    private static final Duration KEPT_FOR = Duration.ofMinutes(10);
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final Duration PAUSE = Duration.ofMillis(50);

    private final Transactions transactions;
    private final ReadRequests reads;

    AskedBranches(Transactions transactions, ReadRequests reads) {
        this.transactions = transactions;
        this.reads = reads;
    }

    /** Those whose repository is {@code owner/name} on any of the organization's hosts. */
    public static List<UUID> projectsNamed(Tx tx, String name) {
        return tx.sql().fetchValues(MirroredRepositories.named(DSL.noCondition(), name));
    }

    /** Through the connection's own worker, so that an older reading cannot overtake a newer one. */
    public void follow(Actor caller, MergeRequest mergeRequest, String branch) {
        Actor system = Actor.system(caller.organizationId());
        UUID project = mergeRequest.projectKey();
        FollowedFile file = new FollowedFile(project, FollowedFile.Kind.OWN, branch, "");
        if ((mergeRequest.isOpen() && branch.equals(mergeRequest.targetBranch()))
                || !transactions
                        .read(system, tx -> Namespaces.project(tx, project))
                        .connected()) {
            return;
        }
        Optional<HostRepositoriesRecord> asked = transactions.restructure(system, tx -> ask(tx, file));
        if (asked.isPresent()) {
            await(system, asked.get());
            if (transactions
                    .read(system, file::find)
                    .map(RepositoryFilesRecord::getSha)
                    .isEmpty()) {
                throw RefusalException.invalid("the repository has no branch " + Inputs.quote(branch));
            }
        }
    }

    /** Empty if it is being followed already. */
    private Optional<HostRepositoriesRecord> ask(Tx tx, FollowedFile file) {
        if (FollowedFiles.keepUntil(tx, file, tx.now().plus(KEPT_FOR)).getSha() != null) {
            return Optional.empty();
        }
        reads.repositories(tx, HOST_REPOSITORIES.ID.eq(file.projectKey()));
        return Optional.of(MirroredRepositories.row(tx, file.projectKey()));
    }

    private void await(Actor system, HostRepositoriesRecord asked) {
        for (long started = System.nanoTime(); System.nanoTime() - started < PATIENCE.toNanos(); ) {
            LockSupport.parkNanos(PAUSE.toNanos());
            if (transactions
                            .read(system, tx -> MirroredRepositories.row(tx, asked.getId()))
                            .getDone()
                    >= asked.getWanted()) {
                return;
            }
        }
        throw new RefusalException(
                RefusalException.Code.HOST_ERROR,
                "the branch could not be read from the host in " + PATIENCE.toSeconds() + " seconds");
    }
}
