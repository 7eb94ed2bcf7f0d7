package dev.countersign.policies;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Caller;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.policybot.CodeOwners;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Writes and deletes the files of a project that no host is connected to. */
@Component
class ReportedFiles {

    private static final String CODEOWNERS = "CODEOWNERS";
    private static final int LONGEST_PATH = 255;

    private final Transactions transactions;
    private final FolderChecks checks;
    private final PolicyFiles files;
    private final PolicyFolder folder;
    private final FollowedFiles followed;

    ReportedFiles(
            Transactions transactions,
            FolderChecks checks,
            PolicyFiles files,
            PolicyFolder folder,
            FollowedFiles followed) {
        this.transactions = transactions;
        this.checks = checks;
        this.files = files;
        this.folder = folder;
        this.followed = followed;
    }

    /** An invalid file is refused, and changes nothing. The project is asked for in each transaction, and refuses a caller who may not. */
    PolicyFiles.Written write(Caller caller, Function<Tx, Project> project, String path, String content) {
        check(transactions.read(caller, project), path);
        if (!FolderFile.isAt(path)) {
            return transactions.restructure(caller, tx -> writeOutsideTheFolder(tx, project.apply(tx), path, content));
        }
        FolderReading file = checks.check(caller.organizationId(), path, content.getBytes(UTF_8));
        return transactions.restructure(caller, tx -> folder.write(tx, project.apply(tx), path, file));
    }

    private PolicyFiles.Written writeOutsideTheFolder(Tx tx, Project project, String path, String content) {
        if (path.equals(PolicyFile.PATH)) {
            return files.write(tx, project, content);
        }

        List<Diagnostic> warnings = List.of();
        FollowedFiles.Content said;
        if (path.equals(CODEOWNERS)) {
            CodeOwners.fault(Inputs.text("content", content, CodeOwners.LONGEST))
                    .ifPresent(fault -> {
                        throw new RefusalException(RefusalException.Code.INVALID_POLICY, fault);
                    });
            said = FollowedFiles.Content.ofCodeOwners(path, content);
        } else {
            PolicyBotFile file = PolicyBotFile.parse(content, files.limits());
            PolicyFiles.refuseIfAny(file.errors());
            if (!(file.content() instanceof BotPolicy policy)) {
                throw RefusalException.invalid("\"remote\" names a repository on a Git host, and " + project.fullPath()
                        + " is connected to none. Write the rules here, or link a policy project.");
            }
            warnings = file.warnings();
            said = FollowedFiles.Content.ofPolicy(path, content, policy);
        }
        PolicyFileRows.accept(tx, project, path, content, warnings);
        followed.store(tx, own(project, path), null, /* guarded= */ true, said);
        return new PolicyFiles.Written(
                PolicyFileRows.find(tx, project.key(), path).orElseThrow(), null);
    }

    @Nullable
    PolicyChange delete(Tx tx, Project project, String path) {
        check(project, path);
        if (path.equals(PolicyFile.PATH)) {
            throw PolicyFiles.undeletable();
        }
        if (PolicyFileRows.find(tx, project.key(), path).isEmpty()) {
            throw RefusalException.conflict(project.fullPath() + " has no " + Inputs.quote(path) + ".");
        }
        if (FolderFile.isAt(path)) {
            return folder.delete(tx, project, path).orElseThrow();
        }
        PolicyFileRows.delete(tx, project, path);
        FollowedFiles.drop(tx, own(project, path).isThis());
        return null;
    }

    private static FollowedFile own(Project project, String path) {
        return new FollowedFile(
                project.key(), path.equals(CODEOWNERS) ? FollowedFile.Kind.CODEOWNERS : FollowedFile.Kind.OWN, "", "");
    }

    private static void check(Project project, String path) {
        project.requireReported("its files come");
        if (!List.of(PolicyFile.PATH, OwnPolicies.USUAL_PATH, CODEOWNERS).contains(path)
                && !FolderFile.isAt(Inputs.text("path", path, LONGEST_PATH))) {
            throw RefusalException.invalid("Policies are read from " + PolicyFile.PATH + ", " + Manifest.FOLDER + "/*"
                    + Listing.BOT_SUFFIX + ", " + Manifest.FOLDER + "/*" + Listing.REGO_SUFFIX + ", " + Manifest.PATH
                    + ", " + OwnPolicies.USUAL_PATH + " and " + CODEOWNERS
                    + ", not " + Inputs.quote(path) + ".");
        }
    }
}
