package dev.countersign.policies;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.partitioningBy;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.manifest.Listing;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** The files of a policy project's manifest folder, as they are stored or as a draft would leave them. */
record FolderContents(List<PolicyFileState> files) {
    FolderContents {
        files = files.stream()
                .sorted(Comparator.comparing(PolicyFileState::path))
                .toList();
    }

    static FolderContents of(Tx tx, UUID project) {
        return new FolderContents(PolicyFileRows.all(tx, project, PolicyFileRows.IN_THE_FOLDER));
    }

    Optional<PolicyFileState> at(String path) {
        return files.stream().filter(file -> file.path().equals(path)).findFirst();
    }

    FolderContents without(String path) {
        return new FolderContents(
                files.stream().filter(file -> !file.path().equals(path)).toList());
    }

    FolderContents with(PolicyFileState file) {
        return new FolderContents(Stream.concat(without(file.path()).files().stream(), Stream.of(file))
                .toList());
    }

    /** All but the manifest. */
    List<PolicyFileState> policyFiles() {
        return without(Manifest.PATH).files();
    }

    void refuseIfTooMany() {
        if (policyFiles().size() > PolicyFolder.MAX_FILES) {
            throw new RefusalException(RefusalException.Code.LIMIT_EXCEEDED, PolicyFolder.tooMany());
        }
    }

    /** A list for each of the two dialects. None while the manifest has never been valid. */
    Map<PolicyType, List<ListedPolicy>> policies(Project project) {
        Map<PolicyType, List<ListedPolicy>> byType = new EnumMap<>(PolicyType.class);
        manifest()
                .ifPresent(manifest -> policyFiles().stream()
                        .map(file -> policy(project, manifest, file))
                        .collect(partitioningBy(
                                policy -> Listing.isRego(policy.listing().file())))
                        .forEach((rego, policies) ->
                                byType.put(rego ? PolicyType.REGO : PolicyType.POLICY_BOT, policies)));
        return byType;
    }

    /** A sentence for each policy that the manifest asks for in vain. */
    List<String> missing() {
        Set<String> there = policyFiles().stream()
                .map(file -> FolderFile.nameOf(file.path()))
                .collect(toSet());
        return manifest().stream()
                .flatMap(manifest -> manifest.listings().values().stream())
                .filter(listing -> listing.enabled() && !there.contains(listing.file()))
                .map(listing -> Manifest.PATH + ": It lists " + Inputs.quote(listing.file())
                        + ", which is not there, so that is not enforced.")
                .toList();
    }

    /** A sentence for each way in which a Rego policy and its entry in the manifest disagree. */
    List<String> omissions() {
        List<String> sentences = new ArrayList<>();
        manifest()
                .ifPresent(manifest -> policyFiles().forEach(file -> {
                    String name = FolderFile.nameOf(file.path());
                    if (file.content() != null) {
                        manifest.omission(name, file.content()).ifPresent(sentences::add);
                        manifest.unusedTeams(name, file.content()).forEach(sentences::add);
                    }
                }));
        return sentences;
    }

    List<String> disagreements() {
        return Stream.concat(missing().stream(), omissions().stream()).toList();
    }

    /** Whether a file that is gone from a host takes its policy with it: if it had none, has been disabled, or has only been renamed. */
    boolean letsGo(PolicyFileState gone, FolderContents before) {
        String content = gone.content();
        if (content == null || gone.path().equals(Manifest.PATH)) {
            return content == null;
        }
        return manifest()
                        .filter(manifest -> !manifest.listingOf(FolderFile.nameOf(gone.path()))
                                .enabled())
                        .isPresent()
                || policyFiles().stream()
                        .anyMatch(file -> before.at(file.path()).isEmpty() && content.equals(file.content()));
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
    private Optional<Manifest> manifest() {
        Optional<PolicyFileState> file = at(Manifest.PATH);
        return file.isEmpty()
                ? Optional.of(Manifest.NONE)
                : file.map(PolicyFileState::content)
                        .map(text -> Manifest.parse(text.getBytes(UTF_8), PolicyLimits.ALREADY_CHECKED));
    }
}
