package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_FILES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.partitioningBy;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import dev.countersign.rego.RegoModules;
import java.util.ArrayList;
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

    /** For a connected project: by path, all that its default branch has in the folder now. */
    public void follow(Tx tx, Project project, Map<String, FolderReading> there, String commitSha) {
        List<PolicyFileState> known = PolicyFileRows.all(tx, project.key(), PolicyFileRows.IN_THE_FOLDER);
        if (known.isEmpty() && there.isEmpty()) {
            return;
        }
        Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
        boolean changed = false;
        for (Map.Entry<String, FolderReading> file : there.entrySet()) {
            changed |= take(tx, project, file.getKey(), file.getValue());
        }
        for (PolicyFileState file : known) {
            if (!there.containsKey(file.path())) {
                changed |= isLetGo(tx, project, file, known)
                        ? PolicyFileRows.delete(tx, project, file.path())
                        : PolicyFileRows.reject(
                                tx,
                                project,
                                file.path(),
                                List.of(file.path().equals(Manifest.PATH) ? MANIFEST_VANISHED : POLICY_VANISHED));
            }
        }
        if (changed) {
            apply(tx, project, commitSha, affected);
        }
    }

    /** For a connected project whose host refuses to list the folder. All stays in force. */
    public static void cannotList(Tx tx, Project project, String reason) {
        if (PolicyFileRows.reject(tx, project, Manifest.PATH, List.of(new Diagnostic(reason, 1, 1)))) {
            PolicyReach.changed(tx, PolicyFileRows.quotingItsState(tx, project));
        }
    }

    /** A sentence for each policy that the manifest asks for in vain. */
    static List<String> missing(Tx tx, Project project) {
        Set<String> there = policyFiles(tx, project).stream()
                .map(file -> FolderFile.nameOf(file.path()))
                .collect(toSet());
        return manifest(tx, project).stream()
                .flatMap(manifest -> manifest.listings().values().stream())
                .filter(listing -> listing.enabled() && !there.contains(listing.file()))
                .map(listing -> Manifest.PATH + ": It lists " + Inputs.quote(listing.file())
                        + ", which is not there, so that is not enforced.")
                .toList();
    }

    /** A sentence for each way in which a Rego policy and its entry in the manifest disagree. */
    static List<String> omissions(Tx tx, Project project) {
        List<String> sentences = new ArrayList<>();
        manifest(tx, project)
                .ifPresent(manifest -> policyFiles(tx, project).forEach(file -> {
                    String name = FolderFile.nameOf(file.path());
                    if (file.content() != null) {
                        manifest.omission(name, file.content()).ifPresent(sentences::add);
                        manifest.unusedTeams(name, file.content()).forEach(sentences::add);
                    }
                }));
        return sentences;
    }

    /** For a reported project. An invalid file is refused, and changes nothing. */
    PolicyFiles.Written write(Tx tx, Project project, String path, FolderReading file) {
        PolicyFiles.refuseIfAny(file.errors());
        Set<UUID> affected = PolicyFileRows.quotingItsState(tx, project);
        boolean changed = take(tx, project, path, file);
        if (policyFiles(tx, project).size() > MAX_FILES) {
            throw new RefusalException(RefusalException.Code.LIMIT_EXCEEDED, tooMany());
        }
        return new PolicyFiles.Written(
                PolicyFileRows.find(tx, project.key(), path).orElseThrow().warning(omissions(tx, project)),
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

    /** Whether a file that is gone takes its policy with it: if it had none, has been disabled, or has only been renamed. */
    private static boolean isLetGo(Tx tx, Project project, PolicyFileState gone, List<PolicyFileState> before) {
        String content = gone.content();
        if (content == null || gone.path().equals(Manifest.PATH)) {
            return content == null;
        }
        Set<String> oldPaths = before.stream().map(PolicyFileState::path).collect(toSet());
        return manifest(tx, project)
                        .filter(manifest -> !manifest.listingOf(FolderFile.nameOf(gone.path()))
                                .enabled())
                        .isPresent()
                || policyFiles(tx, project).stream()
                        .anyMatch(file -> !oldPaths.contains(file.path()) && content.equals(file.content()));
    }

    private PolicyChange apply(Tx tx, Project project, @Nullable String commitSha, Set<UUID> affected) {
        manifest(tx, project)
                .ifPresent(manifest -> policyFiles(tx, project).stream()
                        .map(file -> policy(project, manifest, file))
                        .collect(partitioningBy(
                                policy -> Listing.isRego(policy.listing().file())))
                        .forEach((rego, policies) -> affected.addAll(mirror.update(
                                tx, project, rego ? PolicyType.REGO : PolicyType.POLICY_BOT, policies, commitSha))));
        affected.addAll(PolicyFileRows.quotingItsState(tx, project));
        return PolicyChanges.start(tx, PolicyChange.Kind.FILE_UPDATE, project, project, commitSha, affected);
    }

    private static ListedPolicy policy(Project project, Manifest manifest, PolicyFileState file) {
        Listing listing = manifest.listingOf(FolderFile.nameOf(file.path()));
        String text = file.content();
        if (text == null) {
            return ListedPolicy.unreadable(listing, file.notValidIn(project));
        }
        return manifest.omission(listing.file(), text)
                .map(omission -> ListedPolicy.unreadable(listing, "In " + project.fullPath() + ": " + omission))
                .orElseGet(() -> ListedPolicy.of(listing, text));
    }

    /** The last good one. Empty while there is a file that has never been. */
    private static Optional<Manifest> manifest(Tx tx, Project project) {
        Optional<PolicyFileState> file = PolicyFileRows.find(tx, project.key(), Manifest.PATH);
        return file.isEmpty()
                ? Optional.of(Manifest.NONE)
                : file.map(PolicyFileState::content)
                        .map(text -> Manifest.parse(text.getBytes(UTF_8), PolicyLimits.ALREADY_CHECKED));
    }

    private static List<PolicyFileState> policyFiles(Tx tx, Project project) {
        return PolicyFileRows.all(
                tx, project.key(), PolicyFileRows.IN_THE_FOLDER.and(POLICY_FILES.PATH.ne(Manifest.PATH)));
    }
}
