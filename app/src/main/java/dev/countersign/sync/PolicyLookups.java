package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.REPOSITORY_FILES;
import static java.util.stream.Collectors.toSet;

import dev.countersign.connections.HostConnections;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.FollowedFile;
import dev.countersign.policies.FollowedFiles;
import dev.countersign.policies.Governance;
import dev.countersign.policies.Governances;
import dev.countersign.policies.PolicyFiles;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps at hand all that policy-bot's lookup could come to for a repository's branches, so that deciding asks no host. */
@Component
class PolicyLookups {
    private static final String GONE = "The host no longer shows us its repository.";

    private final FollowedFiles files;
    private final PolicyLimits limits;
    private final Governances governances;
    private final FilePolicies filePolicies;
    private final ReadRequests reads;

    PolicyLookups(
            FollowedFiles files,
            PolicyFiles policyFiles,
            Governances governances,
            FilePolicies filePolicies,
            ReadRequests reads) {
        this.files = files;
        this.limits = policyFiles.limits();
        this.governances = governances;
        this.filePolicies = filePolicies;
        this.reads = reads;
    }

    @EventListener
    void on(HostConnections.SettingsChanged event) {
        if (event.connection().settings().looksUpAs(event.before())) {
            return;
        }
        boolean sameHolder = event.before()
                .sharedRepository()
                .equals(event.connection().settings().sharedRepository());
        Condition itsRepositories =
                HOST_REPOSITORIES.CONNECTION_ID.eq(event.connection().key());
        event.tx()
                .sql()
                .update(REPOSITORY_FILES)
                // A shared file with no commit is no longer held to the repository that had it.
                .set(REPOSITORY_FILES.SHA, sameHolder ? LookupReader.NO_COMMIT : null)
                .where(REPOSITORY_FILES.PROJECT_ID.in(
                        DSL.select(HOST_REPOSITORIES.ID).from(HOST_REPOSITORIES).where(itsRepositories)))
                .execute();
        reads.repositories(event.tx(), itsRepositories);
    }

    /** For the target of one merge request. Returns whether a policy-bot or Rego file decides merges into it. */
    boolean follow(HostSession session, UUID project, HostRepository repository, HostBranch target) {
        boolean gated = session.read(tx -> GatedBranch.of(tx, project).containsKey(target.name()));
        return follow(session, project, repository, Map.of(target, gated || isGuarded(repository, target)))
                .hasFileFor(target.name());
    }

    /** What points into a repository that is gone is an error, until its own next round finds another of that name. */
    void forget(HostSession session, UUID project) {
        Condition pointedTo = REPOSITORY_FILES.PROJECT_ID.eq(project).and(FollowedFile.Kind.REMOTE.isThis());
        if (!session.read(
                tx -> tx.sql().fetchExists(REPOSITORY_FILES, pointedTo, REPOSITORY_FILES.FAULT.isDistinctFrom(GONE)))) {
            return;
        }
        session.restructureAndForget(tx -> tx.sql()
                .fetch(REPOSITORY_FILES, pointedTo)
                .forEach(row -> {
                    files.store(
                            tx,
                            FollowedFile.of(row),
                            LookupReader.NO_COMMIT,
                            /* guarded= */ false,
                            FollowedFiles.Content.failing(row.getLabel(), null, GONE));
                    tx.sql()
                            .update(REPOSITORY_FILES)
                            .set(REPOSITORY_FILES.SHA, LookupReader.NO_COMMIT)
                            .where(REPOSITORY_FILES.TARGET_ID.eq(row.getId()))
                            .execute();
                }));
    }

    /** By the files that are stored. */
    boolean hasFile(HostSession session, UUID project, String branch) {
        return session.read(tx -> governances.of(tx, Namespaces.project(tx, project)))
                .hasFileFor(branch);
    }

    /** For every branch that matters, and for the files here that other repositories use. */
    Governance refresh(HostSession session, UUID project, HostRepository repository, List<HostBranch> branches) {
        LookupReader reader = new LookupReader(session, files, limits);
        Condition here = REPOSITORY_FILES.PROJECT_ID.eq(project);
        new SharedFiles(session, reader).refresh(project, repository, branches);
        var pointer = REPOSITORY_FILES.as("pointer");
        Condition pointedTo =
                DSL.exists(DSL.selectOne().from(pointer).where(pointer.TARGET_ID.eq(REPOSITORY_FILES.ID)));
        session.read(tx -> tx.sql().fetch(REPOSITORY_FILES, here, FollowedFile.Kind.REMOTE.isThis(), pointedTo))
                .forEach(row -> reader.readForOthers(FollowedFile.of(row), repository, branches));

        Set<String> gated = session.read(tx -> GatedBranch.of(tx, project).keySet());
        Set<String> asked = session.read(tx -> targets(tx, project));
        Map<HostBranch, Boolean> guarded = new LinkedHashMap<>();
        for (HostBranch branch : branches) {
            boolean guards = gated.contains(branch.name()) || isGuarded(repository, branch);
            if (guards || asked.contains(branch.name())) {
                guarded.put(branch, guards);
            }
        }
        Governance governance = follow(session, project, repository, guarded);

        Set<String> followed = guarded.keySet().stream().map(HostBranch::name).collect(toSet());
        Set<String> owned = session.read(tx -> followed.stream()
                .filter(name -> filePolicies.needCodeOwners(tx, governance, name))
                .collect(toSet()));
        // One that has vanished stays governed for as long as its gate is kept for it.
        Set<String> kept = Stream.concat(followed.stream(), gated.stream()).collect(toSet());
        // A simulation may have asked for a branch since this round began.
        Condition unasked = REPOSITORY_FILES
                .ASKED_UNTIL
                .isNull()
                .or(REPOSITORY_FILES.ASKED_UNTIL.le(session.<Instant>read(Tx::now)));
        reader.drop(here.and(unasked)
                .and(DSL.or(
                        FollowedFile.Kind.OWN.isThis().andNot(SqlArrays.amongTexts(REPOSITORY_FILES.REF, kept)),
                        FollowedFile.Kind.CODEOWNERS.isThis().andNot(SqlArrays.amongTexts(REPOSITORY_FILES.REF, owned)),
                        FollowedFile.Kind.REMOTE.isThis().andNot(pointedTo))));
        return governance;
    }

    /** The branches come with whether each is guarded. */
    private Governance follow(
            HostSession session, UUID project, HostRepository repository, Map<HostBranch, Boolean> branches) {
        LookupReader reader = new LookupReader(session, files, limits);
        new SharedFiles(session, reader).follow(project);
        branches.forEach((branch, guarded) -> reader.readOwn(project, repository, branch, guarded));
        Governance governance = session.read(tx -> governances.of(tx, Namespaces.project(tx, project)));
        for (HostBranch branch : branches.keySet()) {
            if (governance.hasFileFor(branch.name())
                    && session.read(tx -> filePolicies.needCodeOwners(tx, governance, branch.name()))) {
                reader.readCodeOwners(project, repository, branch);
            }
        }
        return governance;
    }

    /** Those of the open merge requests, and those that a simulation has asked about. */
    private static Set<String> targets(Tx tx, UUID project) {
        return new HashSet<>(tx.sql()
                .fetchValues(DSL.select(MERGE_REQUESTS.TARGET_BRANCH)
                        .from(MERGE_REQUESTS)
                        .where(MERGE_REQUESTS.PROJECT_ID.eq(project), MergeRequests.OPEN)
                        .union(DSL.select(REPOSITORY_FILES.REF)
                                .from(REPOSITORY_FILES)
                                .where(
                                        REPOSITORY_FILES.PROJECT_ID.eq(project),
                                        REPOSITORY_FILES.ASKED_UNTIL.gt(tx.now())))));
    }

    private static boolean isGuarded(HostRepository repository, HostBranch branch) {
        return branch.rule() != null || branch.name().equals(repository.defaultBranch());
    }
}
