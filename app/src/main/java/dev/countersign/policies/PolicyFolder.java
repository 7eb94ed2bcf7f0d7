package dev.countersign.policies;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.rego.RegoModules;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Takes in a policy project's policy-bot and Rego files, and their manifest. Only a valid text ever replaces one in force. */
@Component
public final class PolicyFolder {
    public static final int MAX_FILES = 100;

    private static final Diagnostic MANIFEST_VANISHED = new Diagnostic(
            "The file is no longer on the default branch. To have every policy apply everywhere, write \"policies: []\".",
            1,
            1);
    private static final Diagnostic POLICY_VANISHED = new Diagnostic(
            "The file is no longer on the default branch. To remove its policy, list it in " + Manifest.PATH
                    + " with \"enabled: false\".",
            1,
            1);

    private final PolicyMirror mirror;

    PolicyFolder(PolicyMirror mirror) {
        this.mirror = mirror;
    }

    public static String tooMany() {
        return Manifest.FOLDER + " may hold at most " + MAX_FILES + " policies.";
    }

    /** What is wrong once a file that {@link FolderContents#letsGo} of nothing is gone from its host. */
    static Diagnostic vanished(String path) {
        return path.equals(Manifest.PATH) ? MANIFEST_VANISHED : POLICY_VANISHED;
    }

    /** For a connected project: by path, all that its default branch has in the folder now. */
    public void follow(Tx tx, Project project, Map<String, FolderReading> there, String commitSha) {
        FolderContents known = FolderContents.of(tx, project.key());
        if (known.files().isEmpty() && there.isEmpty()) {
            return;
        }
        Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
        boolean changed = false;
        for (Map.Entry<String, FolderReading> file : there.entrySet()) {
            changed |= take(tx, project, file.getKey(), file.getValue());
        }
        for (PolicyFileState file : known.files()) {
            if (!there.containsKey(file.path())) {
                changed |= FolderContents.of(tx, project.key()).letsGo(file, known)
                        ? PolicyFileRows.delete(tx, project, file.path())
                        : PolicyFileRows.reject(tx, project, file.path(), List.of(vanished(file.path())));
            }
        }
        if (changed) {
            apply(tx, project, commitSha, affected);
        }
    }

    /** For a connected project whose host refuses to list the folder. What is in force stays so. Where no manifest has ever been read, all is held back, since the folder may hold any policy. */
    public static void cannotList(Tx tx, Project project, String reason) {
        if (PolicyFileRows.reject(tx, project, Manifest.PATH, List.of(new Diagnostic(reason, 1, 1)))) {
            PolicyReach.changed(tx, PolicyFileRows.quotingItsState(tx, project));
        }
    }

    /** For a reported project. An invalid file is refused, and changes nothing. */
    PolicyFiles.Written write(Tx tx, Project project, String path, FolderReading file) {
        PolicyFiles.refuseIfAny(file.errors());
        Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
        boolean changed = take(tx, project, path, file);
        FolderContents folder = FolderContents.of(tx, project.key());
        folder.refuseIfTooMany();
        return new PolicyFiles.Written(
                folder.at(path).orElseThrow().warning(folder.omissions()),
                changed ? apply(tx, project, null, affected) : null);
    }

    /** For a reported project, whose owner says so. Empty if there is no such file. */
    Optional<PolicyChange> delete(Tx tx, Project project, String path) {
        Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
        return PolicyFileRows.delete(tx, project, path)
                ? Optional.of(apply(tx, project, null, affected))
                : Optional.empty();
    }

    /** Returns whether that is news. */
    private static boolean take(Tx tx, Project project, String path, FolderReading file) {
        if (!file.errors().isEmpty()) {
            return PolicyFileRows.reject(tx, project, path, file.errors());
        }
        if (file.compiled() != null) {
            RegoModules.store(tx, file.text(), file.compiled());
        }
        return PolicyFileRows.accept(tx, project, path, file.text(), file.warnings())
                .isPresent();
    }

    private PolicyChange apply(Tx tx, Project project, @Nullable String commitSha, Set<UUID> affected) {
        FolderContents.of(tx, project.key())
                .policies(project)
                .forEach((type, policies) -> affected.addAll(mirror.update(tx, project, type, policies, commitSha)));
        affected.addAll(PolicyFileRows.quotingItsState(tx, project));
        return PolicyChanges.start(tx, PolicyChange.Kind.FILE_UPDATE, project, project, commitSha, affected);
    }
}
