package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.policies.PolicyFolder;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads the files that make a repository a policy project. Every one's are followed, so that linking it takes effect at once. */
@Component
class PolicyProjectMirror {
    private final PolicyFiles files;
    private final PolicyFolder folder;
    private final PolicyTips tips;

    PolicyProjectMirror(PolicyFiles files, PolicyFolder folder, PolicyTips tips) {
        this.files = files;
        this.folder = folder;
        this.tips = tips;
    }

    void read(HostSession session, Project project, HostRepository repository, HostBranch tip) {
        String sha = tip.sha();
        Condition row = HOST_REPOSITORIES.ID.eq(project.key());
        if (session.read(tx -> tx.sql().fetchExists(HOST_REPOSITORIES, row, HOST_REPOSITORIES.POLICY_SHA.eq(sha)))
                || tips.holdBack(session, project, repository, tip)) {
            return;
        }
        FileReading gitLabs = FileReading.of(session.host(), repository, sha, PolicyFile.PATH, files.maxBytes());
        Folder listed = readFolder(session.host(), repository, sha);
        boolean whole = gitLabs.refusal() == null
                && listed.refusal() == null
                && listed.files().values().stream().allMatch(file -> file.refusal() == null);
        session.restructureAndForget(tx -> {
            if (gitLabs.refusal() == null) {
                files.follow(tx, project, gitLabs.bytes(), sha);
            } else {
                PolicyFiles.cannotRead(tx, project, gitLabs.refusal());
            }
            if (listed.refusal() == null) {
                folder.follow(tx, project, listed.files(), sha);
            } else {
                PolicyFolder.cannotList(tx, project, listed.refusal());
            }
            tx.sql()
                    .update(HOST_REPOSITORIES)
                    .set(HOST_REPOSITORIES.POLICY_SHA, whole ? sha : null)
                    .where(row)
                    .execute();
        });
    }

    private record Folder(
            Map<String, PolicyFolder.Reading> files,
            @Nullable String refusal) {}

    private Folder readFolder(GitHost host, HostRepository repository, String sha) {
        List<String> paths;
        try {
            paths = host.filesIn(repository, sha, Manifest.FOLDER).stream()
                    .map(name -> Manifest.FOLDER + "/" + name)
                    .filter(FolderFile::isAt)
                    .toList();
        } catch (HostException e) {
            return new Folder(Map.of(), FileReading.refusalIn(e));
        }
        if (paths.stream().filter(path -> !path.equals(Manifest.PATH)).count() > PolicyFolder.MAX_FILES) {
            return new Folder(Map.of(), PolicyFolder.tooMany());
        }
        Map<String, PolicyFolder.Reading> read = new TreeMap<>();
        for (String path : paths) {
            FileReading file = FileReading.of(host, repository, sha, path, files.maxBytes());
            read.put(
                    Inputs.storable(path),
                    new PolicyFolder.Reading(
                            file.bytes().orElse(new byte[0]),
                            file.isAbsent() ? "The host lists the file, and does not give it." : file.refusal()));
        }
        return new Folder(read, null);
    }
}
