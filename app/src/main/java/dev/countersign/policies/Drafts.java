package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICIES;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.rego.RegoModules;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Works out what saving some policy files would do, with the code that saves them, and without writing anything. */
@Component
public final class Drafts {
    /**
     * A draft, and a sentence for each thing in it that is allowed and may not be meant.
     *
     * @param unresolved those on names that stand for nothing, which also tell that the others exist
     */
    public record Laid(Draft draft, List<String> warnings, List<String> unresolved) {}

    private final FolderChecks checks;
    private final PolicyLimits limits;
    private final PolicyMirror mirror;
    private final PolicyNames names;
    private final Governances governances;
    private final PolicyTexts texts;
    private final RegoModules modules;

    Drafts(
            FolderChecks checks,
            PolicyFiles files,
            PolicyMirror mirror,
            PolicyNames names,
            Governances governances,
            PolicyTexts texts,
            RegoModules modules) {
        this.checks = checks;
        this.limits = files.limits();
        this.mirror = mirror;
        this.names = names;
        this.governances = governances;
        this.texts = texts;
        this.modules = modules;
    }

    /** By path, where no bytes mean that the file is deleted. It may wait on opa, so hold no transaction. */
    public DraftFiles check(UUID organization, Map<String, Optional<byte[]>> files) {
        return DraftFiles.check(organization, files, checks, limits);
    }

    /** The files that it does not mention stay as they are. */
    public Laid layOver(Tx tx, Draft.Home home, DraftFiles files) {
        List<String> warnings = new ArrayList<>(files.warnings().toList());
        Draft.Edits edits = Draft.Edits.NONE;

        Optional<PolicyFileState> gitLabs = PolicyFiles.find(tx, home.policyProjectKey());
        DraftFiles.GitLabFile drafted = files.gitLabs();
        if (drafted != null
                && gitLabs.filter(known -> drafted.text().equals(known.content()))
                        .isEmpty()) {
            gitLabs = Optional.of(valid(tx, PolicyFile.PATH, drafted.text()));
            edits = mirror.suppose(
                    tx, home, PolicyType.APPROVAL, drafted.parsed().policies());
        }

        FolderContents before = FolderContents.of(tx, home.policyProjectKey());
        FolderContents folder = folderAfter(tx, home, before, files, warnings);
        folder.refuseIfTooMany();
        if (!folder.equals(before)) {
            for (var each : folder.policies(home.project()).entrySet()) {
                edits = edits.and(mirror.suppose(tx, home, each.getKey(), each.getValue()));
            }
            warnings.addAll(folder.disagreements());
        }
        List<String> unresolved = edits.changed().stream()
                .flatMap(policy -> policy.bindings().stream())
                .filter(binding -> binding.number() == null)
                .map(binding -> PolicyReferences.notFound(binding.kind(), binding.name()))
                .distinct()
                .toList();
        return new Laid(
                new Draft(
                        home,
                        edits,
                        policyIds(tx, home, edits),
                        unreadable(home.project(), gitLabs, folder),
                        files.modules()),
                warnings,
                unresolved);
    }

    /** As if it had been saved, for these projects and this transaction. */
    public DraftedPolicies inForce(Tx tx, Draft draft, Set<UUID> projects) {
        PolicyTexts known = texts.knowing(draft.edits().changed().stream()
                .collect(toMap(Draft.Policy::checksum, Draft.Policy::yaml, (one, again) -> one)));
        DraftedGovernances drafted = new DraftedGovernances(tx, governances, known, draft, projects);
        return new DraftedPolicies(
                drafted, new FilePolicies(known, names, drafted), known, modules.knowing(draft.modules()));
    }

    private static FolderContents folderAfter(
            Tx tx, Draft.Home home, FolderContents before, DraftFiles files, List<String> warnings) {
        FolderContents folder = before;
        for (var file : files.written().entrySet()) {
            String text = file.getValue().text();
            if (before.at(file.getKey())
                    .filter(known ->
                            text.equals(known.content()) && known.errors().isEmpty())
                    .isEmpty()) {
                folder = folder.with(valid(tx, file.getKey(), text));
            }
        }
        for (String path : files.deleted()) {
            Optional<PolicyFileState> gone = before.at(path);
            if (gone.isEmpty()) {
                warnings.add(path + ": There is no such file to delete.");
            } else if (!home.project().connected() || folder.letsGo(gone.get(), before)) {
                folder = folder.without(path);
            } else {
                warnings.add(path + " would stay in force, with this error: "
                        + PolicyFolder.vanished(path).message());
            }
        }
        return folder;
    }

    private static PolicyFileState valid(Tx tx, String path, String text) {
        return new PolicyFileState(path, text, List.of(), List.of(), tx.now());
    }

    private static Set<String> policyIds(Tx tx, Draft.Home home, Draft.Edits edits) {
        List<UUID> stored = tx.sql()
                .fetchValues(DSL.select(POLICIES.ID)
                        .from(POLICIES)
                        .where(POLICIES.POLICY_PROJECT_ID.eq(home.policyProjectKey())));
        return Stream.concat(stored.stream(), edits.changed().stream().map(Draft.Policy::key))
                .filter(key -> !edits.deleted().contains(key))
                .map(StoredPolicy::id)
                .collect(toSet());
    }

    /** As {@link PolicyFileRows#isUnreadable} has it in SQL. */
    private static Governance.@Nullable Unreadable unreadable(
            Project project, Optional<PolicyFileState> gitLabs, FolderContents folder) {
        Optional<PolicyFileState> neverValid = Stream.concat(folder.at(Manifest.PATH).stream(), gitLabs.stream())
                .filter(file -> file.content() == null)
                .findFirst();
        return neverValid.isPresent()
                        || (gitLabs.isEmpty() && folder.policyFiles().isEmpty())
                ? Governance.Unreadable.of(project, neverValid)
                : null;
    }
}
