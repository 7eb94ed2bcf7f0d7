package dev.countersign.decisions;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.REPOSITORY_FILES;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.engine.Change;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.hosts.HostProperty;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BotFiles;
import dev.countersign.policies.FollowedFile;
import dev.countersign.policies.Governance;
import dev.countersign.policies.OwnPolicies;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.JSON;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Gathers the {@link BotInputs} of a batch of merge requests, in the same few queries however many there are. */
final class BotContext {
    /** The inputs, and what has to be stored with them. */
    record Gathered(BotInputs inputs, List<Blob> blobs) {}

    private record Target(UUID project, String branch) {
        static Target of(MergeRequest mergeRequest) {
            return new Target(mergeRequest.projectKey(), mergeRequest.targetBranch());
        }
    }

    private record OnHost(String repository, @Nullable JSON properties, boolean accessKnown, String policyPath) {}

    private record Naming(UUID project, BotFiles.Names ofFile, BotFiles.Names ofCodeOwners) {}

    private final BotSources sources;
    private final Map<UUID, ProjectContext> contexts;
    private final Map<UUID, OnHost> hosts;
    private final Set<Target> needingCodeOwners;
    private final Map<Target, RepositoryFilesRecord> codeOwners = new HashMap<>();
    private final Map<UUID, BotFiles.Names> names = new HashMap<>();
    private final BotPeople people;
    private final boolean passesWhenSkipped;
    private final Map<Naming, Blob> directories = new HashMap<>();

    /** Some policy-bot file must decide each of the merge requests. */
    BotContext(
            Tx tx,
            BotFiles files,
            BotSources sources,
            Map<UUID, ProjectContext> contexts,
            List<MergeRequest> mergeRequests) {
        this.sources = sources;
        this.contexts = contexts;
        Set<Target> targets = mergeRequests.stream().map(Target::of).collect(toSet());
        Set<UUID> keys = targets.stream().map(Target::project).collect(toSet());
        this.hosts = hosts(tx, keys);
        this.needingCodeOwners = targets.stream()
                .filter(target -> files.needCodeOwners(tx, governance(target), target.branch()))
                .collect(toSet());
        Map<UUID, UUID> followed = new HashMap<>();
        if (!needingCodeOwners.isEmpty()) {
            tx.sql()
                    .fetch(
                            REPOSITORY_FILES,
                            FollowedFile.Kind.CODEOWNERS.isThis(),
                            SqlArrays.among(REPOSITORY_FILES.PROJECT_ID, keys))
                    .forEach(row -> {
                        codeOwners.put(new Target(row.getProjectId(), row.getRef()), row);
                        followed.put(row.getId(), row.getProjectId());
                    });
        }
        targets.forEach(target -> governance(target)
                .own()
                .forBranch(target.branch())
                .ifPresent(found -> followed.put(found.fileKey(), found.homeKey())));
        names.putAll(files.ofFollowed(tx, followed));
        names.putAll(files.ofListed(
                tx,
                targets.stream()
                        .flatMap(target -> governance(target).listed().stream())
                        .toList()));
        List<Project> projects = keys.stream()
                .map(key -> requireNonNull(contexts.get(key)).project())
                .toList();
        this.people = new BotPeople(tx, projects, new Lineages(tx, projects), names.values());
        this.passesWhenSkipped = tx.sql().fetchExists(ORGANIZATIONS, ORGANIZATIONS.PASSES_SKIPPED_FILES.isTrue());
    }

    Gathered gather(MergeRequest mergeRequest, Change change, List<Snapshot.Fact> unknownOfChange) {
        Target target = Target.of(mergeRequest);
        Project project = requireNonNull(contexts.get(target.project())).project();
        OnHost host = hosts.getOrDefault(
                project.key(), new OnHost(project.fullPath(), JSON.valueOf("[]"), true, OwnPolicies.USUAL_PATH));
        RepositoryFilesRecord owners = needingCodeOwners.contains(target)
                ? codeOwners.get(project.connected() ? target : new Target(project.key(), ""))
                : null;
        BotFiles.Names ofOwners = owners == null ? BotFiles.Names.NONE : namesOf(owners.getId());

        List<BotInputs.File> files = new ArrayList<>();
        List<Blob> blobs = new ArrayList<>();
        for (Governance.Listed listed : governance(target).listed()) {
            ListedPolicy policy = sources.listed(listed.checksum());
            // A policy project is not held back by its own broken file, or that could never be mended.
            if (policy.policy() != null || !listed.policyProjectKey().equals(project.key())) {
                files.add(file(
                        listed.id(),
                        policy.name(),
                        BotInputs.Source.LISTED,
                        listed.checksum(),
                        project,
                        namesOf(listed.key()),
                        ofOwners,
                        blobs));
            }
        }
        governance(target).own().forBranch(target.branch()).ifPresent(found -> {
            BotInputs.Source source = found.checksum() != null
                    ? BotInputs.Source.OWN
                    : touchesOnly(change, unknownOfChange, host.policyPath())
                            ? BotInputs.Source.MENDING
                            : BotInputs.Source.UNREADABLE;
            String text = requireNonNullElseGet(
                    found.checksum(),
                    () -> found.fault() + " A change of nothing but " + host.policyPath()
                            + " can mend that, with an administrator's approval.");
            files.add(file(
                    BotInputs.OWN_ID, found.label(), source, text, project, namesOf(found.fileKey()), ofOwners, blobs));
        });

        List<Snapshot.Fact> unknown = new ArrayList<>();
        if (!host.accessKnown()) {
            unknown.add(Snapshot.Fact.USERS);
        }
        if (host.properties() == null) {
            unknown.add(Snapshot.Fact.PROPERTIES);
        }
        if (owners == null ? project.connected() : owners.getFault() != null) {
            unknown.add(Snapshot.Fact.CODEOWNERS);
        }
        return new Gathered(
                new BotInputs(
                        files,
                        host.repository(),
                        properties(host),
                        owners == null ? null : owners.getChecksum(),
                        unknown,
                        passesWhenSkipped),
                blobs);
    }

    private BotInputs.File file(
            String id,
            String name,
            BotInputs.Source source,
            String text,
            Project project,
            BotFiles.Names own,
            BotFiles.Names ofOwners,
            List<Blob> blobs) {
        Blob directory = directories.computeIfAbsent(
                new Naming(project.key(), own, ofOwners), any -> sources.add(people.directory(project, own, ofOwners)));
        blobs.add(directory);
        Map<String, Long> groups = BotPeople.marked(own, ofOwners)
                .filter(binding -> binding.kind() == Reference.Kind.GROUP)
                .collect(toMap(
                        Reference.Binding::name, binding -> requireNonNull(binding.number()), (one, again) -> one));
        return new BotInputs.File(id, name, source, text, directory.hash(), groups);
    }

    private BotFiles.Names namesOf(UUID file) {
        return requireNonNull(names.get(file));
    }

    private Governance governance(Target target) {
        return requireNonNull(contexts.get(target.project())).governance();
    }

    private static boolean touchesOnly(Change change, List<Snapshot.Fact> unknown, String path) {
        return !unknown.contains(Snapshot.Fact.FILES)
                && change.files().size() == 1
                && change.files().get(0).path().equals(path)
                && change.files().get(0).status() != Change.FileStatus.RENAMED;
    }

    private static Map<String, Snapshot.Property> properties(OnHost host) {
        return host.properties() == null
                ? Map.of()
                : Stream.of(StoredJson.read(host.properties(), HostProperty[].class))
                        .collect(toMap(
                                HostProperty::name, each -> new Snapshot.Property(each.values(), each.multiple())));
    }

    private static Map<UUID, OnHost> hosts(Tx tx, Set<UUID> projects) {
        return tx.sql()
                .select(
                        HOST_REPOSITORIES.ID,
                        DSL.concat(HOST_REPOSITORIES.NAMESPACE, DSL.inline("/"), HOST_REPOSITORIES.NAME),
                        HOST_REPOSITORIES.PROPERTIES,
                        HOST_REPOSITORIES.ACCESS_KNOWN,
                        HOST_CONNECTIONS.POLICY_PATH)
                .from(HOST_REPOSITORIES)
                .join(HOST_CONNECTIONS)
                .on(HOST_CONNECTIONS.ID.eq(HOST_REPOSITORIES.CONNECTION_ID))
                .where(SqlArrays.among(HOST_REPOSITORIES.ID, projects))
                .fetchMap(
                        HOST_REPOSITORIES.ID,
                        row -> new OnHost(row.value2(), row.value3(), row.value4(), row.value5()));
    }
}
