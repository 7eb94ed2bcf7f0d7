package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostProperty;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.scans.BranchCommits;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.JSON;
import org.springframework.stereotype.Component;

/** Mirrors a repository into its project, has its branches protected, and finds its open merge requests. */
@Component
class RepositoryMirror implements HostTask {
    private static final Duration SOON = Duration.ofSeconds(2);

    private final RepositoryPlacement placement;
    private final PolicyProjectMirror policyFiles;
    private final BranchMoves moves;
    private final PolicyLookups lookups;
    private final BranchGates gates;
    private final ReadRequests reads;
    private final Publications publications;
    private final HostClients clients;
    private final Releases releases;

    RepositoryMirror(
            RepositoryPlacement placement,
            PolicyProjectMirror policyFiles,
            BranchMoves moves,
            PolicyLookups lookups,
            BranchGates gates,
            ReadRequests reads,
            Publications publications,
            HostClients clients,
            Releases releases) {
        this.releases = releases;
        this.lookups = lookups;
        this.moves = moves;
        this.placement = placement;
        this.policyFiles = policyFiles;
        this.gates = gates;
        this.reads = reads;
        this.publications = publications;
        this.clients = clients;
    }

    @Override
    public Backlog backlog() {
        return Backlog.REPOSITORIES_TO_READ;
    }

    /** An import can, too, until something else asks for the repository. */
    @Override
    public boolean canWait(Backlog.Item item) {
        return !item.isOwed() || item.wanted() == 1;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        UUID key = item.key();
        Optional<HostRepository> found = session.repository(key);
        if (found.isEmpty()) {
            session.write(tx -> MirroredRepositories.markGone(tx, key));
            lookups.forget(session, key);
            session.write(tx -> backlog().finish(tx, item, session.nextPoll(tx)));
            return;
        }
        HostConnection connection = session.connection();
        // Someone on the host could make these steps fail, and the gate has to be repaired all the same.
        var troubles = new Troubles(HostException.Reason.REFUSED, HostException.Reason.RATE_LIMITED);
        if (!found.get().archived()) {
            // First, so that nothing that happens while we read goes unannounced.
            troubles.attempt(() -> session.host()
                    .watch(found.get(), clients.webhookUrl(connection), clients.webhookSecret(connection)));
        }
        BranchMoves.Standing standing = moves.follow(session, key, found.get());
        HostRepository repository = standing.repository();
        List<HostBranch> branches = standing.branches();
        Optional<HostBranch> defaultBranch = branches.stream()
                .filter(branch -> branch.name().equals(repository.defaultBranch()))
                .findFirst();
        Project project = session.restructure(tx -> mirror(tx, key, repository));
        troubles.attempt(() -> AccessMirror.refresh(session, item, repository));
        troubles.attempt(() -> keepProperties(session, key, session.host().properties(repository)));
        defaultBranch.ifPresent(branch -> policyFiles.read(session, project, repository, branch));
        troubles.attempt(() -> {
            Governance governance = lookups.refresh(session, key, repository, branches);
            session.write(tx -> MirroredComments.lacking(tx, key, governance)
                    .forEach(number -> reads.mergeRequest(tx, connection.key(), key, number)));
        });

        BranchGates.Round round = gates.enforce(session, project, repository, branches, troubles);
        List<Long> open = session.host().openMergeRequests(repository);
        troubles.attempt(() -> lookAtQueues(session, key, repository));
        session.write(tx -> {
            tx.lock(key);
            defaultBranch.ifPresent(
                    branch -> BranchCommits.note(tx, project, branch.sha(), BranchCommits.Place.DEFAULT_TIP));
            branches.stream()
                    .filter(branch -> branch.rule() != null)
                    .forEach(branch ->
                            BranchCommits.note(tx, project, branch.sha(), BranchCommits.Place.PROTECTED_BRANCH));

            if (RunMirror.follows(tx, connection, key)) {
                reads.runs(tx, connection.key(), key, scannedCommits(tx, key), /* again= */ false);
            }
            toRead(tx, key, open, round.rulesChanged())
                    .forEach(number ->
                            reads.mergeRequest(tx, session.connection().key(), key, number));
            if (troubles.isEmpty()) {
                backlog().finish(tx, item, round.waiting() ? tx.now().plus(SOON) : session.nextPoll(tx));
            }
        });
        troubles.report();
    }

    @Override
    public void release(HostSession session, Backlog.Item item) {
        releases.repository(session, item);
    }

    private void lookAtQueues(HostSession session, UUID key, HostRepository repository) {
        if (session.read(tx -> MirroredRepositories.row(tx, key)).getGated()
                && !session.host().mergeGroups(repository).isEmpty()) {
            session.write(tx -> publications.wantQueue(tx, key));
        }
    }

    /** Those whose reports a decision could rest on. */
    private static List<String> scannedCommits(Tx tx, UUID project) {
        return Stream.concat(
                        GatedBranch.of(tx, project).values().stream().map(GatedBranch::sha),
                        MergeRequests.all(
                                        tx,
                                        MERGE_REQUESTS.PROJECT_ID.eq(project).and(MergeRequests.OPEN))
                                .stream()
                                .flatMap(each -> Stream.of(each.headSha(), each.baseSha())))
                .toList();
    }

    private static void keepProperties(HostSession session, UUID key, List<HostProperty> properties) {
        JSON wanted = StoredJson.column(properties.stream()
                .sorted(Comparator.comparing(HostProperty::name))
                .toList());
        JSON before = session.read(tx -> MirroredRepositories.row(tx, key)).getProperties();
        if (wanted.equals(before)) {
            return;
        }
        session.restructureAndForget(tx -> {
            tx.sql()
                    .update(HOST_REPOSITORIES)
                    .set(HOST_REPOSITORIES.PROPERTIES, wanted)
                    .where(HOST_REPOSITORIES.ID.eq(key))
                    .execute();
            Projects.redecideGoverned(tx, Namespaces.andBelow(key));
            if (before != null || !properties.isEmpty()) {
                Audit.record(
                        tx,
                        "repository.set_properties",
                        Namespaces.get(tx, key).fullPath(),
                        Map.of("properties", properties));
            }
        });
    }

    private Project mirror(Tx tx, UUID key, HostRepository repository) {
        placement.follow(tx, key, repository);
        Project project = Namespaces.project(tx, key);
        Projects.setDefaultBranch(tx, project, repository.defaultBranch());
        Projects.setArchived(tx, project, repository.archived());
        return Namespaces.project(tx, key);
    }

    /** Those that are open on one side only; all of them if the rules that name their status may have changed. */
    private static Set<Long> toRead(Tx tx, UUID project, List<Long> openThere, boolean all) {
        Set<Long> openHere =
                MergeRequests.all(tx, MERGE_REQUESTS.PROJECT_ID.eq(project).and(MergeRequests.OPEN)).stream()
                        .map(MergeRequest::number)
                        .collect(toSet());
        Set<Long> numbers = new TreeSet<>(openHere);
        numbers.addAll(openThere);
        if (!all) {
            openThere.stream().filter(openHere::contains).forEach(numbers::remove);
        }
        return numbers;
    }
}
