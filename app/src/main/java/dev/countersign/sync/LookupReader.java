package dev.countersign.sync;

import static dev.countersign.db.Tables.REPOSITORY_FILES;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.connections.HostSettings;
import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.CodeOwners;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.engine.policybot.RemotePointer;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FollowedFile;
import dev.countersign.policies.FollowedFiles;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;

/** Reads the single files of a policy lookup from the host, each only when its commit has changed, and stores them. */
final class LookupReader {
    /** Stands for a commit where the file has to be tried again. */
    static final String NO_COMMIT = "";

    private static final int MOST_FAULTS_TOLD = 3;

    private final HostSession session;
    private final HostSettings settings;
    private final FollowedFiles files;
    private final PolicyLimits limits;

    LookupReader(HostSession session, FollowedFiles files, PolicyLimits limits) {
        this.session = session;
        this.settings = session.connection().settings();
        this.files = files;
        this.limits = limits;
    }

    void readOwn(UUID project, HostRepository repository, HostBranch branch, boolean guarded) {
        FollowedFile file = new FollowedFile(project, FollowedFile.Kind.OWN, branch.name(), "");
        readPolicy(
                file, repository, settings.forceSharedPolicy() ? null : branch.sha(), settings.policyPath(), guarded);
    }

    /** For a shared file, or one that is pointed to. The branches are the repository's, if they are at hand. */
    UUID readForOthers(FollowedFile file, HostRepository repository, @Nullable List<HostBranch> branches) {
        boolean shared = file.kind() == FollowedFile.Kind.SHARED;
        String path = shared ? settings.sharedPolicyPath() : file.path();
        String sha;
        try {
            sha = commitOf(repository, file.ref(), branches).orElse(null);
        } catch (HostException e) {
            FollowedFiles.Content unclear =
                    FollowedFiles.Content.failing(label(file, repository, path), null, FileReading.refusalIn(e));
            return store(file, session.read(file::find), NO_COMMIT, shared, unclear);
        }
        return readPolicy(file, repository, sha, path, /* guarded= */ shared);
    }

    void readCodeOwners(UUID project, HostRepository repository, HostBranch branch) {
        FollowedFile file = new FollowedFile(project, FollowedFile.Kind.CODEOWNERS, branch.name(), "");
        Optional<RepositoryFilesRecord> before = session.read(file::find);
        if (before.filter(row -> branch.sha().equals(row.getSha())).isPresent()) {
            return;
        }
        FollowedFiles.Content content = FollowedFiles.Content.absent("CODEOWNERS");
        for (String path : CodeOwners.PATHS) {
            FileReading reading = FileReading.of(session.host(), repository, branch.sha(), path, CodeOwners.LONGEST);
            if (!reading.isAbsent()) {
                content = reading.bytes()
                        .filter(bytes -> bytes.length <= CodeOwners.LONGEST)
                        .flatMap(TextDecoder::decode)
                        .map(text -> session.connection().kind().hasOwnCodeOwnersSyntax()
                                ? CodeOwners.markedIfGiteas(path, text)
                                : text)
                        .map(text -> FollowedFiles.Content.ofCodeOwners(path, text))
                        .orElseGet(() -> FollowedFiles.Content.failing(
                                path, null, requireNonNullElse(reading.refusal(), "It is too large, or is not text.")));
                break;
            }
        }
        store(file, before, content.fault() == null ? branch.sha() : NO_COMMIT, /* guarded= */ false, content);
    }

    void drop(Condition which) {
        if (session.read(tx -> tx.sql().fetchExists(REPOSITORY_FILES, which))) {
            session.restructureAndForget(tx -> FollowedFiles.drop(tx, which));
        }
    }

    /** With no commit, there is no such file. */
    private UUID readPolicy(
            FollowedFile file, HostRepository repository, @Nullable String sha, String path, boolean guarded) {
        Optional<RepositoryFilesRecord> before = session.read(file::find);
        if (before.filter(row -> sha != null && sha.equals(row.getSha()) && row.getGuarded() == guarded)
                .isPresent()) {
            return before.get().getId();
        }
        String label = label(file, repository, path);
        FileReading reading = sha == null
                ? FileReading.ABSENT
                : FileReading.of(session.host(), repository, sha, path, limits.maxBytes());
        if (reading.refusal() != null) {
            // A host that refuses us a moment is no reason to start gating a repository that has had no policy.
            boolean governed = before.filter(
                            row -> row.getGuarded() && (row.getChecksum() != null || row.getFault() != null))
                    .isPresent();
            return store(
                    file,
                    before,
                    NO_COMMIT,
                    guarded && governed,
                    FollowedFiles.Content.failing(label, null, "It cannot be read. " + reading.refusal()));
        }
        if (reading.bytes().isEmpty()) {
            return store(
                    file, before, requireNonNullElse(sha, NO_COMMIT), guarded, FollowedFiles.Content.absent(label));
        }
        PolicyBotFile parsed = PolicyBotFile.parse(reading.bytes().get(), limits);
        if (!parsed.valid()) {
            return store(
                    file,
                    before,
                    sha,
                    guarded,
                    FollowedFiles.Content.failing(label, null, notValid(file, parsed.errors())));
        }
        String text = TextDecoder.decode(reading.bytes().get()).orElseThrow();
        FollowedFiles.Content content = parsed.content() instanceof BotPolicy policy
                ? FollowedFiles.Content.ofPolicy(label, text, policy)
                : follow(file, before, label, text, (RemotePointer) requireNonNull(parsed.content()));
        return store(file, before, content.fault() == null ? sha : NO_COMMIT, guarded, content);
    }

    private static String label(FollowedFile file, HostRepository repository, String path) {
        return file.kind() == FollowedFile.Kind.OWN
                ? path
                : repository.fullName() + "/" + path + (file.ref().isEmpty() ? "" : " at " + file.ref());
    }

    /** A pointer can aim at any file of any repository, and faults quote what they find. So there they are only placed. */
    private static String notValid(FollowedFile file, List<Diagnostic> errors) {
        if (file.kind() == FollowedFile.Kind.REMOTE) {
            return "It is not valid. The first fault is on line "
                    + errors.get(0).line() + "; \"countersign validate\" explains it.";
        }
        return "It is not valid. " + Diagnostic.sentences(errors, MOST_FAULTS_TOLD);
    }

    private FollowedFiles.Content follow(
            FollowedFile file,
            Optional<RepositoryFilesRecord> before,
            String label,
            String text,
            RemotePointer pointer) {
        if (file.kind() == FollowedFile.Kind.REMOTE) {
            return FollowedFiles.Content.failing(
                    label, text, "It is pointed to, and points on. Only one \"remote\" is followed.");
        }
        String path = requireNonNullElse(pointer.path(), settings.policyPath()).replaceFirst("^\\.?/", "");
        String ref = requireNonNullElse(pointer.ref(), "");
        if (!HostSettings.isFilePath(path) || !(ref.isEmpty() || HostSettings.isFilePath(ref))) {
            return FollowedFiles.Content.failing(
                    label, text, "Its \"path\" or \"ref\" cannot name anything in a repository.");
        }
        Optional<FollowedFile> target = session.read(tx -> boundRepository(tx, before, text)
                .or(() -> MirroredRepositories.named(tx, session.connection().key(), pointer.repository()))
                .map(project -> new FollowedFile(project, FollowedFile.Kind.REMOTE, ref, path)));
        Optional<UUID> key = target.flatMap(found -> session.read(found::find)
                .map(RepositoryFilesRecord::getId)
                .or(() -> session.repository(found.projectKey())
                        .map(repository -> readForOthers(found, repository, null))));
        return key.map(found -> new FollowedFiles.Content(label, text, null, found, List.of()))
                .orElseGet(() -> FollowedFiles.Content.failing(
                        label,
                        text,
                        "It points to " + Inputs.quote(pointer.repository())
                                + ", which is not among this organization's repositories on the same host."));
    }

    /** While the pointer says the same it means the same repository, whoever has taken that name since, until that is gone. */
    private static Optional<UUID> boundRepository(Tx tx, Optional<RepositoryFilesRecord> before, String text) {
        return before.filter(row -> Blob.of(text).hash().equals(row.getChecksum()))
                .map(RepositoryFilesRecord::getTargetId)
                .flatMap(target -> tx.sql().fetchOptional(REPOSITORY_FILES, REPOSITORY_FILES.ID.eq(target)))
                .map(RepositoryFilesRecord::getProjectId)
                .filter(project -> !MirroredRepositories.row(tx, project).getGone());
    }

    private Optional<String> commitOf(HostRepository repository, String ref, @Nullable List<HostBranch> branches) {
        if (!ref.isEmpty()) {
            return session.host().commitOf(repository, ref);
        }
        String name = repository.defaultBranch();
        return (branches == null
                        ? session.host().branch(repository, name)
                        : branches.stream()
                                .filter(branch -> branch.name().equals(name))
                                .findFirst())
                .map(HostBranch::sha);
    }

    private UUID store(
            FollowedFile file,
            Optional<RepositoryFilesRecord> before,
            @Nullable String sha,
            boolean guarded,
            FollowedFiles.Content content) {
        Function<Tx, UUID> store = tx -> files.store(tx, file, sha, guarded, content);
        return content.changesNothing(before, file, guarded)
                ? session.transactions().write(session.system(), store)
                : session.restructure(store);
    }
}
