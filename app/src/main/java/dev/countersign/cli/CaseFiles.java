package dev.countersign.cli;

import dev.countersign.engine.yaml.YamlNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The cases under some paths.
 *
 * @param unreadable the files that could not be read, with the reason
 */
record CaseFiles(List<PolicyCase> cases, Map<Path, String> unreadable) {

    static CaseFiles find(List<Path> paths) {
        List<PolicyCase> cases = new ArrayList<>();
        Map<Path, String> unreadable = new LinkedHashMap<>();
        for (Path file : paths.stream()
                .flatMap(path -> filesAt(path).stream())
                .distinct()
                .toList()) {
            try {
                List<PolicyCase> found = casesIn(file);
                if (paths.contains(file) || found.stream().anyMatch(PolicyCase::looksLikeCase)) {
                    cases.addAll(found);
                }
            } catch (UnusableInputException e) {
                unreadable.put(file, String.valueOf(e.getMessage()));
            }
        }
        // A case may point at a policy that is broken on purpose.
        Set<Path> policies = cases.stream()
                .flatMap(each -> each.policyFile().stream())
                .map(Path::normalize)
                .collect(Collectors.toSet());
        unreadable.keySet().removeIf(file -> policies.contains(file.normalize()));
        return new CaseFiles(cases, unreadable);
    }

    private static List<PolicyCase> casesIn(Path file) {
        return Documents.read(file).stream()
                .flatMap(document ->
                        document instanceof YamlNode.Sequence list ? list.items().stream() : Stream.of(document))
                .map(node -> new PolicyCase(file, node))
                .toList();
    }

    private static List<Path> filesAt(Path path) {
        if (!Files.exists(path)) {
            throw new UnusableInputException(path + ": there is no such file or folder.");
        }
        if (!Files.isDirectory(path)) {
            return List.of(path);
        }
        try (Stream<Path> below = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
            return below.filter(Files::isRegularFile)
                    .filter(Documents::hasKnownName)
                    .sorted()
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            throw new UnusableInputException(path + ": cannot be searched: " + e.getMessage(), e);
        }
    }
}
