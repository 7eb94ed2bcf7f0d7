package dev.countersign.policies;

import dev.countersign.engine.manifest.Manifest;
import dev.countersign.policies.ModelTree.Node;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Predicate;

/** Makes up drafts in every dialect, and saves them. */
final class RandomDrafts {
    private static final List<String> REGO = List.of(
            "approve if count(input.reviews.current.approvals) >= 1",
            "approve if \"Them\" in input.reviews.current.approvals[_].session.teams");

    /** A file that is deleted has no text. */
    record Made(Node at, Map<String, String> gitLabs, Map<String, Optional<String>> files) {
        List<Map<String, String>> input() {
            return files.entrySet().stream()
                    .map(file -> file.getValue()
                            .map(text -> Map.of("path", file.getKey(), "content", text))
                            .orElse(Map.of("path", file.getKey())))
                    .toList();
        }
    }

    private final Tenant tenant;
    private final RandomEvents events;
    private final Random random;
    private final Node elsewhere;
    private int names;

    RandomDrafts(Tenant tenant, RandomEvents events, long seed) {
        this.tenant = tenant;
        this.events = events;
        this.random = new Random(-seed);
        this.elsewhere = new Node(null, "elsewhere", true, tenant.group("elsewhere"));
        RegoFiles.provideOpa();
    }

    Made next() {
        List<Node> linked = places(node -> node.policyProject != null && !node.policyProject.archived);
        Node at = events.any(
                linked.isEmpty() || random.nextInt(4) == 0 ? places(node -> node.policyProject == null) : linked);
        Map<String, Optional<String>> files = new TreeMap<>();
        Map<String, String> gitLabs = null;
        if (random.nextInt(3) > 0) {
            gitLabs = edited(
                    at.policyProject == null || at.policyProject.file == null ? Map.of() : at.policyProject.file);
            files.put(
                    Tenant.POLICY_PATH,
                    Optional.of(Samples.file(gitLabs.values().toArray(String[]::new))));
        }
        while (files.isEmpty() || random.nextBoolean()) {
            switch (random.nextInt(4)) {
                case 0 ->
                    files.put(
                            ".countersign/review.policy.yml",
                            Optional.of(botFile()).filter(any -> random.nextInt(4) > 0));
                case 1 ->
                    files.put(
                            ".countersign/gate.rego",
                            Optional.of("package spacelift\n" + events.any(REGO))
                                    .filter(any -> random.nextInt(4) > 0));
                default -> files.put(Manifest.PATH, Optional.of(manifest()));
            }
        }
        return new Made(at, gitLabs, files);
    }

    /** Where no policy project is linked, in a new one that is then linked. */
    void save(Made draft) {
        Node home = draft.at().policyProject;
        if (home == null) {
            String name = "policies" + names++;
            home = new Node(elsewhere, name, false, tenant.project("elsewhere/" + name));
        }
        for (var file : draft.files().entrySet()) {
            if (file.getValue().isPresent()) {
                tenant.owner()
                        .mutate(
                                "policyFileUpdate",
                                Map.of(
                                        "projectPath",
                                        home.path(),
                                        "path",
                                        file.getKey(),
                                        "content",
                                        file.getValue().get()));
            } else {
                // It is refused if there is no such file, which the preview only warns of.
                tenant.owner()
                        .attempt("policyFileDelete", Map.of("projectPath", home.path(), "path", file.getKey()), "");
            }
        }
        if (draft.gitLabs() != null) {
            home.file = draft.gitLabs();
        }
        if (draft.at().policyProject == null) {
            tenant.link(draft.at().path(), home.path());
            draft.at().policyProject = home;
        }
    }

    private List<Node> places(Predicate<Node> which) {
        return events.model.all().stream()
                .filter(node -> !node.archived)
                .filter(which)
                .toList();
    }

    private Map<String, String> edited(Map<String, String> file) {
        Map<String, String> edited = new LinkedHashMap<>();
        file.forEach((name, text) -> edited.compute(name, (same, none) -> switch (random.nextInt(6)) {
            case 0, 1 -> null;
            case 2 -> text.replace("enabled: true", "enabled: false");
            case 3 -> events.randomPolicy(name);
            default -> text;
        }));
        if (random.nextBoolean()) {
            edited.computeIfAbsent("drafted" + names++, events::randomPolicy);
        }
        return edited;
    }

    private String botFile() {
        String approvers = events.any(List.of(
                "users: [ana, bo]",
                "permissions: [read]",
                "organizations: [" + events.any(events.model.groups).path() + "]"));
        return """
                policy: {approval: [review, as it was called]}
                approval_rules:
                  - {name: review, requires: {count: 1, %s}}
                  - {name: as it was called, if: {repository: {matches: [former]}}, requires: {count: 9, users: [cy]}}
                """.formatted(approvers);
    }

    private String manifest() {
        return """
                policies:
                  - {file: review.policy.yml, enabled: %s, %s}
                  - {file: gate.rego, applies_to: %s, teams: {Them: %s}, %s}
                """.formatted(
                        random.nextInt(4) > 0,
                        events.randomScope(),
                        random.nextInt(4) > 0 ? "merge_requests" : "runs",
                        events.any(events.model.groups).path(),
                        events.randomScope());
    }
}
