package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.policies.PolicyFolder;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Reads the files that make a repository a policy project. Every one's are followed, so that linking it takes effect at once. */
@Component
class PolicyProjectMirror {
    private final PolicyFiles files;
    private final PolicyFolder folder;
    private final PolicyFolderReader reader;
    private final PolicyTips tips;

    PolicyProjectMirror(PolicyFiles files, PolicyFolder folder, PolicyFolderReader reader, PolicyTips tips) {
        this.reader = reader;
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
        PolicyFolderReader.Folder listed = reader.read(session, repository, sha);
        boolean whole = gitLabs.refusal() == null && listed.isSettled();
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
}
