package dev.countersign.sync;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Change;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.ProposedFiles;
import dev.countersign.platform.Inputs;
import dev.countersign.policies.FolderReading;
import dev.countersign.policies.PolicyFileFaults;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.policies.PolicyFolder;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Checks the policy files that a merge request would bring. Any repository may be linked later, so it is done for all. */
@Component
class ProposedPolicyFile {
    private static final int MAX_FAULTS = 10;

    private final ProposedFiles proposed;
    private final PolicyFolderReader folders;
    private final int maxBytes;

    ProposedPolicyFile(ProposedFiles proposed, PolicyFolderReader folders, PolicyFiles files) {
        this.folders = folders;
        this.proposed = proposed;
        this.maxBytes = files.maxBytes();
    }

    List<String> faults(HostSession session, HostRepository repository, HostMergeRequest there) {
        return Stream.concat(
                        ofGitLabFile(session.host(), repository, there).stream(), ofFolder(session, repository, there))
                .limit(MAX_FAULTS)
                .toList();
    }

    private List<String> ofGitLabFile(GitHost host, HostRepository repository, HostMergeRequest there) {
        boolean touched = there.files().stream()
                .anyMatch(file -> PolicyFile.PATH.equals(file.path()) || PolicyFile.PATH.equals(file.previousPath()));
        if (!touched && !there.unknown().contains(Snapshot.Fact.FILES)) {
            return List.of();
        }
        FileReading file = FileReading.of(host, repository, there.headSha(), PolicyFile.PATH, maxBytes);
        if (file.refusal() != null) {
            return List.of(file.refusal());
        }
        return file.bytes()
                .map(proposed::faults)
                .orElse(
                        touched
                                ? List.of("It removes the file. To remove every policy, write \"approval_policy: []\".")
                                : List.of());
    }

    /** One that the change removes needs no check, since its policy stays in force until it is disabled. */
    private Stream<String> ofFolder(HostSession session, HostRepository repository, HostMergeRequest there) {
        List<String> touched = there.files().stream()
                .filter(file -> file.status() != Change.FileStatus.DELETED && FolderFile.isAt(file.path()))
                .map(Change.ChangedFile::path)
                .limit(PolicyFolder.MAX_FILES)
                .toList();
        boolean anyMayBe = there.unknown().contains(Snapshot.Fact.FILES);
        if (touched.isEmpty() && !anyMayBe) {
            return Stream.empty();
        }
        PolicyFolderReader.Folder folder = folders.read(session, repository, there.headSha());
        if (folder.refusal() != null) {
            return Stream.of(Manifest.FOLDER + ": " + folder.refusal());
        }
        Stream<String> own = (anyMayBe ? folder.files().keySet().stream().sorted() : touched.stream())
                .map(Inputs::storable)
                .flatMap(path -> Stream.ofNullable(folder.files().get(path))
                        .flatMap(file -> PolicyFileFaults.sentences(path + ": ", file.errors()).stream()));
        return Stream.concat(own, omissions(folder.files()));
    }

    /** A Rego policy and its entry in the manifest have to agree, whichever of the two is changed. */
    private static Stream<String> omissions(Map<String, FolderReading> files) {
        FolderReading listed = files.get(Manifest.PATH);
        if (listed != null && !listed.errors().isEmpty()) {
            return Stream.empty();
        }
        Manifest manifest = listed == null
                ? Manifest.NONE
                : Manifest.parse(listed.text().getBytes(UTF_8), PolicyLimits.ALREADY_CHECKED);
        return files.entrySet().stream()
                .filter(file -> Listing.isRego(file.getKey()))
                .flatMap(file -> manifest
                        .omission(
                                FolderFile.nameOf(file.getKey()),
                                file.getValue().text())
                        .stream())
                .map(omission -> omission.startsWith(Manifest.FOLDER) ? omission : Manifest.FOLDER + ": " + omission);
    }
}
