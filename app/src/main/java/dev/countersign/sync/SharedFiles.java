package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.REPOSITORY_FILES;

import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FollowedFile;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/**
 * Finds the file that an owner's repositories share. It stays with the repository that has it through a rename or a
 * transfer, or that one's administrators could take the policy from all the others.
 */
record SharedFiles(HostSession session, LookupReader reader) {

    /** Reads again what this repository shares. */
    void refresh(UUID project, HostRepository repository, List<HostBranch> branches) {
        Set<UUID> owners = session.read(tx -> {
            Set<UUID> found = new HashSet<>(Set.of(ownerOf(tx, project)));
            tx.sql()
                    .fetch(REPOSITORY_FILES, REPOSITORY_FILES.PROJECT_ID.eq(project), FollowedFile.Kind.SHARED.isThis())
                    .forEach(row -> found.add(UUID.fromString(row.getPath())));
            return found;
        });
        for (UUID owner : owners) {
            session.read(tx -> fileOf(tx, owner))
                    .filter(file -> file.projectKey().equals(project))
                    .ifPresent(file -> reader.readForOthers(file, repository, branches));
        }
    }

    /** Reads its owner's if that is still to do: whichever repository comes first must not pass for having no policy. */
    void follow(UUID project) {
        UUID owner = session.read(tx -> ownerOf(tx, project));
        Optional<FollowedFile> file = session.read(tx -> fileOf(tx, owner));
        file.filter(found -> session.read(found::find)
                        .map(RepositoryFilesRecord::getSha)
                        .isEmpty())
                .ifPresent(found -> session.repository(found.projectKey())
                        .ifPresent(repository -> reader.readForOthers(found, repository, null)));
        reader.drop(sharedBy(owner)
                .and(file.map(found -> REPOSITORY_FILES.PROJECT_ID.ne(found.projectKey()))
                        .orElse(DSL.noCondition())));
    }

    /** One whose repository the host no longer shows us stays in force, until another repository has the name. */
    private Optional<FollowedFile> fileOf(Tx tx, UUID owner) {
        Condition holdsIt = HOST_REPOSITORIES.ID.in(DSL.select(REPOSITORY_FILES.PROJECT_ID)
                .from(REPOSITORY_FILES)
                .where(sharedBy(owner), FollowedFile.IS_THERE, REPOSITORY_FILES.SHA.isNotNull()));
        Condition hasTheName = DSL.and(
                HOST_REPOSITORIES.HOST_NAMESPACE_ID.eq(owner),
                HOST_REPOSITORIES.SUBGROUP_ID.isNull(),
                HOST_REPOSITORIES.GONE.isFalse(),
                HOST_REPOSITORIES.NAME.equalIgnoreCase(
                        session.connection().settings().sharedRepository()));
        return tx.sql()
                .select(HOST_REPOSITORIES.ID)
                .from(HOST_REPOSITORIES)
                .where(holdsIt.or(hasTheName))
                .orderBy(HOST_REPOSITORIES.GONE, DSL.field(holdsIt).desc(), HOST_REPOSITORIES.ID.desc())
                .limit(1)
                .fetchOptional(row -> new FollowedFile(row.value1(), FollowedFile.Kind.SHARED, "", owner.toString()));
    }

    private static Condition sharedBy(UUID owner) {
        return FollowedFile.Kind.SHARED.isThis().and(REPOSITORY_FILES.PATH.eq(owner.toString()));
    }

    private static UUID ownerOf(Tx tx, UUID project) {
        return MirroredRepositories.row(tx, project).getHostNamespaceId();
    }
}
