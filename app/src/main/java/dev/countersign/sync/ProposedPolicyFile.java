package dev.countersign.sync;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.ProposedFiles;
import dev.countersign.platform.Inputs;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.policies.PolicyFolder;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Checks the policy files that a merge request would bring. Any repository may be linked later, so it is done for all. */
@Component
class ProposedPolicyFile {
    private static final int MAX_FAULTS = 10;

    private final ProposedFiles proposed;
    private final int maxBytes;

    ProposedPolicyFile(ProposedFiles proposed, PolicyFiles files) {
        this.proposed = proposed;
        this.maxBytes = files.maxBytes();
    }

    List<String> faults(GitHost host, HostRepository repository, HostMergeRequest there) {
        return Stream.concat(ofGitLabFile(host, repository, there).stream(), ofFolder(host, repository, there))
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
    private Stream<String> ofFolder(GitHost host, HostRepository repository, HostMergeRequest there) {
        return there.files().stream()
                .filter(file -> file.status() != Change.FileStatus.DELETED && FolderFile.isAt(file.path()))
                .map(Change.ChangedFile::path)
                .limit(PolicyFolder.MAX_FILES)
                .flatMap(path -> {
                    FileReading file = FileReading.of(host, repository, there.headSha(), path, maxBytes);
                    return file.refusal() == null
                            ? file.bytes().stream().flatMap(bytes -> proposed.faults(path, bytes).stream())
                            : Stream.of(Inputs.storable(path) + ": " + file.refusal());
                });
    }
}
