package dev.countersign.policies;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.engine.manifest.FolderFile;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Policy files that have been checked and are not saved.
 *
 * @param gitLabs null unless the file of GitLab policies is among them
 * @param written those of the manifest's folder, by path
 */
public record DraftFiles(@Nullable GitLabFile gitLabs, Map<String, FolderReading> written, List<String> deleted) {
    private static final int LONGEST_PATH = 255;

    /** The manifest and GitLab's file, and every policy replaced by another. */
    private static final int MOST_FILES = 2 + 2 * PolicyFolder.MAX_FILES;

    record GitLabFile(String text, PolicyFile parsed) {}

    /** Whether a policy project's policies are read from there. */
    public static boolean isPolicyFile(String path) {
        return path.equals(PolicyFile.PATH) || FolderFile.isAt(path);
    }

    public static void checkPaths(Set<String> paths) {
        if (paths.isEmpty() || paths.size() > MOST_FILES) {
            throw RefusalException.invalid("A draft must have 1 to " + MOST_FILES + " files.");
        }
        paths.forEach(DraftFiles::checkPath);
    }

    /** By path, where no bytes mean that the file is deleted. It refuses what saving would, and may wait on opa. */
    static DraftFiles check(
            UUID organization, Map<String, Optional<byte[]>> files, FolderChecks checks, PolicyLimits limits) {
        checkPaths(files.keySet());
        GitLabFile gitLabs = null;
        Map<String, FolderReading> written = new TreeMap<>();
        List<String> deleted = new ArrayList<>();
        List<RefusalException.Problem> problems = new ArrayList<>();
        for (String path : new TreeSet<>(files.keySet())) {
            Optional<byte[]> bytes = requireNonNull(files.get(path));
            if (path.equals(PolicyFile.PATH)) {
                PolicyFile parsed = PolicyFile.parse(bytes.orElseThrow(PolicyFiles::undeletable), limits);
                gitLabs = new GitLabFile(bytes.flatMap(TextDecoder::decode).orElse(""), parsed);
                problems.addAll(problems(path, parsed.errors()).toList());
            } else if (bytes.isPresent()) {
                FolderReading reading = checks.check(organization, path, bytes.get());
                written.put(path, reading);
                problems.addAll(problems(path, reading.errors()).toList());
            } else {
                deleted.add(path);
            }
        }
        if (!problems.isEmpty()) {
            throw new RefusalException(problems);
        }
        return new DraftFiles(gitLabs, written, deleted);
    }

    /** Those of each file by itself, as sentences. */
    Stream<String> warnings() {
        return Stream.concat(
                        Stream.ofNullable(gitLabs)
                                .flatMap(file ->
                                        problems(PolicyFile.PATH, file.parsed().warnings())),
                        written.entrySet().stream()
                                .flatMap(file ->
                                        problems(file.getKey(), file.getValue().warnings())))
                .map(RefusalException.Problem::text);
    }

    /** As {@link Draft} has them. */
    Map<String, byte[]> modules() {
        Map<String, byte[]> modules = new TreeMap<>();
        for (FolderReading file : written.values()) {
            if (file.compiled() != null) {
                modules.put(Hashes.sha256(file.text()), file.compiled().wasm());
            }
        }
        return modules;
    }

    private static Stream<RefusalException.Problem> problems(String path, List<Diagnostic> diagnostics) {
        return diagnostics.stream()
                .map(each ->
                        PolicyFiles.problem(new Diagnostic(path + ": " + each.message(), each.line(), each.column())));
    }

    private static void checkPath(String path) {
        if (!isPolicyFile(Inputs.text("path", path, LONGEST_PATH))) {
            throw RefusalException.invalid("A policy project's policies are read from " + Manifest.PATH + " and "
                    + PolicyFileRows.EXPECTED + ", not " + Inputs.quote(path) + ".");
        }
    }
}
