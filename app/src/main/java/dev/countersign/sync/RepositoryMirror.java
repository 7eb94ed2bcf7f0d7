package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_TEAMS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.connections.CiAccounts;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.db.tables.records.HostTeamsRecord;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostProperty;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.scans.BranchCommits;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.JSON;
import org.springframework.stereotype.Component;

/** Mirrors a repository into its project, has its branches protected, and finds its open merge requests. */
@Component
class RepositoryMirror implements HostTask {
    private static final Duration SOON = Duration.ofSeconds(2);

    private final RepositoryPlacement placement;
    private final PolicyFiles policyFiles;
    private final BranchMoves moves;
    private final PolicyTips tips;
    private final BranchGates gates;
    private final ReadRequests reads;
    private final Publications publications;
    private final HostClients clients;

    RepositoryMirror(
            RepositoryPlacement placement,
            PolicyFiles policyFiles,
            BranchMoves moves,
            PolicyTips tips,
            BranchGates gates,
            ReadRequests reads,
            Publications publications,
            HostClients clients) {
        this.tips = tips;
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

    /** An import can, too. */
    @Override
    public boolean canWait(Backlog.Item item) {
        return !item.isOwed() || item.done() == 0;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        UUID key = item.key();
        Optional<HostRepository> found = session.repository(key);
        if (found.isEmpty()) {
            session.write(tx -> {
                markGone(tx, key);
                backlog().finish(tx, item, session.nextPoll(tx));
            });
            return;
        }
        HostConnection connection = session.connection();
        if (!found.get().archived()) {
            // First, so that nothing that happens while we read goes unannounced.
            session.host().watch(found.get(), clients.webhookUrl(connection), clients.webhookSecret(connection));
        }
        BranchMoves.Standing standing = moves.follow(session, key, found.get());
        HostRepository repository = standing.repository();
        List<HostBranch> branches = standing.branches();
        Optional<HostBranch> defaultBranch = branches.stream()
                .filter(branch -> branch.name().equals(repository.defaultBranch()))
                .findFirst();
        HostAccess access = session.host().access(repository);
        Map<String, UUID> users = session.users(access.accounts().keySet());
        List<HostProperty> properties = session.host().properties(repository);
        Project project = session.restructure(tx -> {
            keepProperties(tx, key, properties);
            return mirror(tx, connection, key, repository, access, users);
        });
        defaultBranch.ifPresent(branch -> readPolicyFile(session, project, repository, branch));

        BranchGates.Round round = gates.enforce(session, project, repository, branches);
        List<Long> open = session.host().openMergeRequests(repository);
        boolean gated = session.read(tx -> MirroredRepositories.row(tx, key)).getGated();
        boolean queueing = gated && !session.host().mergeGroups(repository).isEmpty();
        session.write(tx -> {
            tx.lock(key);
            defaultBranch.ifPresent(
                    branch -> BranchCommits.note(tx, project, branch.sha(), BranchCommits.Place.DEFAULT_TIP));
            branches.stream()
                    .filter(branch -> branch.rule() != null)
                    .forEach(branch ->
                            BranchCommits.note(tx, project, branch.sha(), BranchCommits.Place.PROTECTED_BRANCH));
            if (queueing) {
                publications.wantQueue(tx, key);
            }
            if (RunMirror.follows(tx, connection, key)) {
                reads.runs(tx, connection.key(), key, scannedCommits(tx, key), /* again= */ false);
            }
            toRead(tx, key, open, round.rulesChanged())
                    .forEach(number ->
                            reads.mergeRequest(tx, session.connection().key(), key, number));
            if (round.refusal() == null) {
                backlog().finish(tx, item, round.waiting() ? tx.now().plus(SOON) : session.nextPoll(tx));
            } else {
                backlog().fail(tx, item, String.valueOf(round.refusal().getMessage()), Duration.ZERO);
            }
        });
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

    private static void keepProperties(Tx tx, UUID key, List<HostProperty> properties) {
        JSON wanted = StoredJson.column(properties.stream()
                .sorted(Comparator.comparing(HostProperty::name))
                .toList());
        HostRepositoriesRecord row = MirroredRepositories.row(tx, key);
        if (!wanted.equals(row.getProperties())) {
            row.setProperties(wanted);
            row.update();
            Audit.record(
                    tx,
                    "repository.set_properties",
                    Namespaces.get(tx, key).fullPath(),
                    Map.of("properties", properties));
        }
    }

    private Project mirror(
            Tx tx,
            HostConnection connection,
            UUID key,
            HostRepository repository,
            HostAccess access,
            Map<String, UUID> users) {
        UUID namespace = placement.follow(tx, key, repository);
        Project project = Namespaces.project(tx, key);
        Projects.setDefaultBranch(tx, project, repository.defaultBranch());
        Projects.setArchived(tx, project, repository.archived());

        Map<UUID, Role> roles = new HashMap<>();
        access.accounts().forEach((account, level) -> roles.put(users.get(account.id()), role(level)));
        for (HostTeamsRecord team : tx.sql()
                .fetch(
                        HOST_TEAMS,
                        HOST_TEAMS.HOST_NAMESPACE_ID.eq(namespace),
                        HOST_TEAMS.EXTERNAL_ID.in(access.teams().keySet()))) {
            Role role = role(requireNonNull(access.teams().get(team.getExternalId())));
            Members.direct(tx, team.getGroupId()).stream()
                    .filter(member -> member.source() == Member.Source.HOST)
                    .forEach(member -> roles.merge(member.userKey(), role, Role::higher));
        }
        if (connection.kind().hasCi()) {
            // Each job's token narrows this to uploading for its own commit.
            roles.put(CiAccounts.ensure(tx, connection), Role.MAINTAINER);
        }
        Members.mirror(tx, project, roles);
        return Namespaces.project(tx, key);
    }

    /** Every repository's file is followed, so that linking it as a policy project takes effect at once. */
    private void readPolicyFile(HostSession session, Project project, HostRepository repository, HostBranch tip) {
        String sha = tip.sha();
        Condition row = HOST_REPOSITORIES.ID.eq(project.key());
        if (session.read(tx -> tx.sql().fetchExists(HOST_REPOSITORIES, row, HOST_REPOSITORIES.POLICY_SHA.eq(sha)))
                || tips.holdBack(session, project, repository, tip)) {
            return;
        }
        Optional<byte[]> file;
        try {
            file = session.host().file(repository, sha, PolicyFile.PATH, policyFiles.maxBytes());
        } catch (HostException e) {
            if (e.reason() != HostException.Reason.REFUSED) {
                throw e;
            }
            // Any writer can put a folder or a link at that path. It must not keep the repository from being gated.
            session.restructure(tx -> {
                PolicyFiles.cannotRead(tx, project, String.valueOf(e.getMessage()));
                return tx.sql()
                        .update(HOST_REPOSITORIES)
                        .setNull(HOST_REPOSITORIES.POLICY_SHA)
                        .where(row)
                        .execute();
            });
            return;
        }
        session.restructure(tx -> {
            policyFiles.follow(tx, project, file, sha);
            return tx.sql()
                    .update(HOST_REPOSITORIES)
                    .set(HOST_REPOSITORIES.POLICY_SHA, sha)
                    .where(row)
                    .execute();
        });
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

    private static void markGone(Tx tx, UUID key) {
        int marked = tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.GONE, true)
                .where(HOST_REPOSITORIES.ID.eq(key), HOST_REPOSITORIES.GONE.isFalse())
                .execute();
        if (marked > 0) {
            Audit.record(tx, "repository.vanish", Namespaces.get(tx, key).fullPath());
        }
    }

    private static Role role(HostAccess.Level level) {
        return switch (level) {
            case READ -> Role.REPORTER;
            case WRITE -> Role.DEVELOPER;
            case ADMIN -> Role.MAINTAINER;
            case OWNER -> Role.OWNER;
        };
    }
}
