package dev.countersign.sync;

import static dev.countersign.db.Tables.POLICY_PROPOSALS;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.secrets.RandomSecrets;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.policies.PolicyProposals;
import java.util.Arrays;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Proposes a change of a policy file on its host. We open the merge request, but whoever asked for it is its author. */
@Component
class HostProposals implements PolicyProposals {
    private static final String BRANCH_PREFIX = "update-policy-";

    private record Place(GitHost host, HostRepository repository, UUID connection) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final HostClients clients;
    private final ReadRequests reads;
    private final int maxBytes;

    HostProposals(
            Transactions transactions,
            Authorizer authorizer,
            HostClients clients,
            ReadRequests reads,
            PolicyFiles files) {
        this.authorizer = authorizer;
        this.transactions = transactions;
        this.clients = clients;
        this.reads = reads;
        this.maxBytes = files.maxBytes();
    }

    /**
     * Who had us open the merge request, if we did. Without that they could approve their own change. It is known by
     * its number, since its branch can be renamed and the connection's account replaced.
     */
    static Optional<UUID> proposer(Tx tx, UUID project, HostMergeRequest mergeRequest) {
        // A reading can come before the host's answer to our opening it, and that answer can be lost.
        if (mergeRequest.sourceBranch().startsWith(BRANCH_PREFIX)
                && HostConnections.ofProject(tx, project)
                        .filter(ours ->
                                ours.accountId().equals(mergeRequest.author().id()))
                        .isPresent()) {
            noteOpened(tx, project, Inputs.storable(mergeRequest.sourceBranch()), mergeRequest.number());
        }
        return tx.sql()
                .selectFrom(POLICY_PROPOSALS)
                .where(POLICY_PROPOSALS.PROJECT_ID.eq(project), POLICY_PROPOSALS.IID.eq(mergeRequest.number()))
                .limit(1)
                .fetchOptional(POLICY_PROPOSALS.USER_ID);
    }

    private static void noteOpened(Tx tx, UUID project, String branch, long number) {
        tx.sql()
                .update(POLICY_PROPOSALS)
                .set(POLICY_PROPOSALS.IID, number)
                .where(
                        POLICY_PROPOSALS.PROJECT_ID.eq(project),
                        POLICY_PROPOSALS.BRANCH.eq(branch),
                        POLICY_PROPOSALS.IID.isNull())
                .execute();
    }

    @Override
    public Current read(Caller caller, Project policyProject, String path) {
        return HostClients.forCaller(() -> {
            Place place = place(caller, policyProject);
            String sha = place.host()
                    .branch(place.repository(), place.repository().defaultBranch())
                    .orElseThrow(() -> RefusalException.conflict(
                            policyProject.fullPath() + " has no commit yet. Push a first one."))
                    .sha();
            return new Current(
                    path,
                    sha,
                    place.host().file(place.repository(), sha, path, maxBytes).map(file -> text(path, file)));
        });
    }

    @Override
    public Proposed propose(Caller caller, Project policyProject, Current base, String text, String title) {
        String branch = BRANCH_PREFIX + RandomSecrets.next().substring(0, 12);
        transactions.writeAndForget(caller, tx -> {
            // A stranger could approve on the host under a second name. Whoever may link accounts could arrange that
            // anyway.
            if (!authorizer.can(caller, Permission.LINK_USER)) {
                Strangers.refuse(tx, policyProject, caller.userId());
            }
            tx.sql()
                    .insertInto(
                            POLICY_PROPOSALS,
                            POLICY_PROPOSALS.PROJECT_ID,
                            POLICY_PROPOSALS.BRANCH,
                            POLICY_PROPOSALS.USER_ID)
                    .values(policyProject.key(), branch, caller.userId())
                    .execute();
        });
        Place place = HostClients.forCaller(() -> place(caller, policyProject));
        HostProposal.Opened opened = HostClients.forCaller(() -> place.host()
                .propose(
                        place.repository(),
                        new HostProposal(
                                base.sha(),
                                branch,
                                place.repository().defaultBranch(),
                                base.path(),
                                text,
                                Markdown.unlinked(title),
                                "Proposed by " + Markdown.code(caller.label())
                                        + " through Countersign, which counts them as its author.")));
        transactions.writeAndForget(caller, tx -> {
            reads.mergeRequest(tx, place.connection(), policyProject.key(), opened.number());
            noteOpened(tx, policyProject.key(), branch, opened.number());
        });
        return new Proposed(branch, opened.number(), opened.webUrl());
    }

    private Place place(Caller caller, Project project) {
        HostConnection connection = transactions
                .read(caller, tx -> HostConnections.ofProject(tx, project.key()))
                .orElseThrow();
        GitHost host = clients.open(connection);
        return new Place(
                host,
                host.repository(transactions.<HostRepository>read(
                                caller, tx -> MirroredRepositories.lastKnown(tx, project.key())))
                        .orElseThrow(() ->
                                RefusalException.conflict("The host no longer shows us " + project.fullPath() + ".")),
                connection.key());
    }

    /** With its byte-order mark, so that it is written back as it was. */
    private String text(String path, byte[] file) {
        String text = new String(file, UTF_8);
        if (file.length > maxBytes || !Arrays.equals(text.getBytes(UTF_8), file) || text.indexOf('\0') >= 0) {
            throw RefusalException.conflict(
                    path + " is too large or is not UTF-8, so it has to be edited on the host.");
        }
        return text;
    }
}
