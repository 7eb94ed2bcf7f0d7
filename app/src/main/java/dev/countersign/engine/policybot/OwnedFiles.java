package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Snapshot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The changed files that have the same owners.
 *
 * @param from the owners in words
 */
record OwnedFiles(String from, Actors owners, List<String> paths) {
    /** As on GitHub, a file without an owner is left to those who can write. It never passes unseen. */
    private static final Actors WRITERS =
            new Actors(List.of(), List.of(), List.of(), List.of(RepositoryPermission.WRITE));

    private static final Actors ADMINISTRATORS =
            new Actors(List.of(), List.of(), List.of(), List.of(RepositoryPermission.ADMIN));

    static List<OwnedFiles> of(PullRequest request) {
        List<String> changed =
                request.files().stream().map(Change.ChangedFile::path).toList();
        // Or a CODEOWNERS that is missing or broken could never be put right.
        if (!changed.isEmpty() && CodeOwners.PATHS.containsAll(changed) && request.lacksCodeOwners()) {
            return List.of(new OwnedFiles(
                    ADMINISTRATORS.describe() + ", for want of a valid CODEOWNERS", ADMINISTRATORS, changed));
        }
        CodeOwners codeOwners = request.codeOwners();
        Map<List<String>, List<String>> byOwners = new LinkedHashMap<>();
        for (Change.ChangedFile file : request.files()) {
            byOwners.computeIfAbsent(codeOwners.ownersOf(file.path()), owners -> new ArrayList<>())
                    .add(file.path());
        }
        List<OwnedFiles> groups = new ArrayList<>();
        byOwners.forEach((owners, paths) -> groups.add(
                owners.isEmpty()
                        ? new OwnedFiles(WRITERS.describe() + ", for want of an owner", WRITERS, paths)
                        : new OwnedFiles(Phrases.anyName(owners), actors(owners, request), paths)));
        return groups;
    }

    /** Names ignore case here, unlike a rule's {@code users}. An e-mail address is tied to nobody, so it admits nobody. */
    private static Actors actors(List<String> owners, PullRequest request) {
        List<String> users = new ArrayList<>();
        List<String> teams = new ArrayList<>();
        for (String owner : owners) {
            String name = request.hasDirectory() ? owner : owner.substring(1);
            if (owner.startsWith("@") && name.contains("/")) {
                teams.add(name);
            } else if (owner.startsWith("@")) {
                users.add(
                        request.hasDirectory() || request.person(name) != null
                                ? name
                                : request.people().stream()
                                        .map(Snapshot.Person::username)
                                        .filter(name::equalsIgnoreCase)
                                        .findFirst()
                                        .orElse(name));
            }
        }
        return new Actors(List.copyOf(users), List.copyOf(teams), List.of(), List.of());
    }
}
