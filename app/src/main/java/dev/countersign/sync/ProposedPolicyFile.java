package dev.countersign.sync;

import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.ProposedFiles;
import dev.countersign.platform.Inputs;
import dev.countersign.policies.PolicyFiles;
import java.util.List;
import org.springframework.stereotype.Component;

/** Checks the policy file that a merge request would bring. Any repository may be linked later, so it is done for all. */
@Component
class ProposedPolicyFile {
    private final ProposedFiles proposed;
    private final int maxBytes;

    ProposedPolicyFile(ProposedFiles proposed, PolicyFiles files) {
        this.proposed = proposed;
        this.maxBytes = files.maxBytes();
    }

    List<String> faults(GitHost host, HostRepository repository, HostMergeRequest there) {
        boolean touched = there.files().stream()
                .anyMatch(file -> PolicyFile.PATH.equals(file.path()) || PolicyFile.PATH.equals(file.previousPath()));
        if (!touched && !there.unknown().contains(Snapshot.Fact.FILES)) {
            return List.of();
        }
        try {
            return host.file(repository, there.headSha(), PolicyFile.PATH, maxBytes)
                    .map(proposed::faults)
                    .orElse(
                            touched
                                    ? List.of(
                                            "It removes the file. To remove every policy, write \"approval_policy: []\".")
                                    : List.of());
        } catch (HostException e) {
            if (e.reason() != HostException.Reason.REFUSED) {
                throw e;
            }
            return List.of(Inputs.storable(String.valueOf(e.getMessage())));
        }
    }
}
