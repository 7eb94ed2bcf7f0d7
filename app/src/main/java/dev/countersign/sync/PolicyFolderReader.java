package dev.countersign.sync;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.Inputs;
import dev.countersign.policies.FolderChecks;
import dev.countersign.policies.FolderReading;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.policies.PolicyFolder;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads and checks the manifest's folder at one commit. */
@Component
class PolicyFolderReader {
    /** The files by path, or why the host would not list them. */
    record Folder(
            Map<String, FolderReading> files, @Nullable String refusal) {
        boolean isSettled() {
            return refusal == null && files.values().stream().allMatch(FolderReading::settled);
        }
    }

    private final FolderChecks checks;
    private final int maxBytes;

    PolicyFolderReader(FolderChecks checks, PolicyFiles files) {
        this.checks = checks;
        this.maxBytes = files.maxBytes();
    }

    Folder read(HostSession session, HostRepository repository, String sha) {
        List<String> paths;
        try {
            paths = session.host().filesIn(repository, sha, Manifest.FOLDER).stream()
                    .map(name -> Manifest.FOLDER + "/" + name)
                    .filter(FolderFile::isAt)
                    .toList();
        } catch (HostException e) {
            return new Folder(Map.of(), FileReading.refusalIn(e));
        }
        if (paths.stream().filter(path -> !path.equals(Manifest.PATH)).count() > PolicyFolder.MAX_FILES) {
            return new Folder(Map.of(), PolicyFolder.tooMany());
        }
        Map<String, FolderReading> read = new TreeMap<>();
        for (String path : paths) {
            FileReading file = FileReading.of(session.host(), repository, sha, path, maxBytes);
            read.put(
                    Inputs.storable(path),
                    file.bytes()
                            .map(bytes -> checks.check(session.system().organizationId(), path, bytes))
                            .orElseGet(() -> FolderReading.refused(requireNonNullElse(
                                    file.refusal(), "The host lists the file, and does not give it."))));
        }
        return new Folder(read, null);
    }
}
