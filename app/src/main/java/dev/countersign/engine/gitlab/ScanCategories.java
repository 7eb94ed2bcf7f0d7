package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlFields;
import dev.countersign.engine.yaml.YamlValue;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * {@code policy_tuning.scan_categories}: the paths that each category of scan covers. They are in the policy, and not in
 * the upload, so that a change's author cannot say what needs no scan.
 */
record ScanCategories(Map<String, List<String>> paths) {
    /** Forms that mean more in other tools than here. Matching too little would let an unscanned change through. */
    private static final List<Trap> TRAPS = List.of(
            new Trap("^/|//|(?:^|/)\\.\\.?(?:/|$)", "Write it from the repository's root, such as \"services/api/\"."),
            new Trap("\\*\\*/", "Write \"*\" in place of \"**/\": it crosses folders."),
            new Trap("\\\\", "Separate folders with \"/\"."),
            new Trap("[?\\[\\]{}]|^[!^]|\\$$", "The only wildcard is \"*\"."),
            new Trap("^\\s|\\s$|,", "Give each path an entry of its own, with no space around it."));

    private record Trap(Pattern form, String advice) {
        Trap(String form, String advice) {
            this(Pattern.compile(form), advice);
        }
    }

    static ScanCategories parse(YamlValue value) {
        YamlFields categories = value.fields();
        Map<String, List<String>> paths = new TreeMap<>();
        for (String name : categories.keys()) {
            YamlValue patterns = categories.get(name);
            if (patterns.isEmptyList()) {
                patterns.error(
                        "must not be empty, or no change would ever need this scan. List the paths that it covers.");
            }
            paths.put(name, patterns.list(ScanCategories::pattern));
        }
        return new ScanCategories(paths);
    }

    /** The declared categories that the change is known to leave alone. */
    Set<String> kept(Snapshot snapshot) {
        if (paths.isEmpty() || snapshot.unknown().contains(Snapshot.Fact.FILES)) {
            return Set.of();
        }
        List<String> changed = snapshot.mergeRequest().files().stream()
                .flatMap(file -> Stream.concat(Stream.of(file.path()), Stream.ofNullable(file.previousPath())))
                .toList();
        return paths.entrySet().stream()
                .filter(category -> category.getValue().stream().noneMatch(pattern -> touches(pattern, changed)))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }

    /** The declared categories that have to be scanned. */
    Set<String> touched(Snapshot snapshot) {
        Set<String> touched = new HashSet<>(paths.keySet());
        touched.removeAll(kept(snapshot));
        return touched;
    }

    /**
     * The facts with each kept scan counted as delivered. Its findings and components need no copying: being on the base
     * they are not new, and the rules that look at old ones read the base.
     */
    Snapshot withKeptScans(Snapshot snapshot) {
        Scans.Side head = snapshot.scans().source();
        if (head == null || head.missing().isEmpty()) {
            return snapshot;
        }
        Set<String> kept = kept(snapshot);
        Set<ScannerType> scanners = new LinkedHashSet<>(head.scanners());
        Boolean listsComponents = head.listsComponents();
        List<Scans.Missing> missing = new ArrayList<>();
        for (Scans.Missing scan : head.missing()) {
            if (scan.tool() == null) {
                if (touched(snapshot).contains(scan.category())) {
                    missing.add(scan);
                }
            } else if (scan.category() == null || !kept.contains(scan.category())) {
                missing.add(scan);
            } else if (scan.scanner() == null) {
                listsComponents = true;
            } else {
                scanners.add(scan.scanner());
            }
        }
        Scans.Side filled = new Scans.Side(
                head.complete(),
                List.copyOf(scanners),
                head.failedScanners(),
                head.awaited(),
                head.findings(),
                head.components(),
                listsComponents,
                missing);
        return new Snapshot(
                snapshot.now(),
                snapshot.project(),
                snapshot.users(),
                snapshot.mergeRequest(),
                new Scans(filled, snapshot.scans().target()),
                snapshot.vulnerabilities(),
                snapshot.unknown(),
                snapshot.codeowners());
    }

    /** A folder covers all below it, with or without its slash, and itself too: a submodule changes as one path. */
    private static boolean touches(String pattern, List<String> changed) {
        String itself = pattern.endsWith("/") ? pattern.substring(0, pattern.length() - 1) : pattern;
        List<String> forms = List.of(itself, itself + "/*");
        return changed.stream().anyMatch(path -> BranchPattern.matchesAny(forms, path));
    }

    private static Optional<String> pattern(YamlValue value) {
        Optional<String> pattern = value.name();
        pattern.ifPresent(text -> TRAPS.stream()
                .filter(trap -> trap.form().matcher(text).find())
                .findFirst()
                .ifPresent(trap -> value.error(
                        "is " + Wording.quote(text) + ", which would match less than it seems to. " + trap.advice())));
        return pattern;
    }
}
