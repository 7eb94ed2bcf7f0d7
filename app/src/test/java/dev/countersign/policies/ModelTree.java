package dev.countersign.policies;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.testing.Samples;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A test's own picture of an organization, from which it works out the links with no SQL. */
final class ModelTree {
    /** A group or a project. */
    static final class Node {
        final String name;
        final long number;
        final String id;
        final boolean group;
        final Map<String, String> ruleIds = new TreeMap<>();
        final Set<String> members = new TreeSet<>();
        Node parent;
        Node policyProject;
        boolean archived;
        String defaultBranch = "main";
        List<Long> frameworks = List.of();

        /** The entries of its policy file, by name. Null until it has one. */
        Map<String, String> file;

        Node(Node parent, String name, boolean group, JsonNode created) {
            this.parent = parent;
            this.name = name;
            this.group = group;
            this.number = created.get("number").asLong();
            this.id = created.get("id").asString();
        }

        String path() {
            return parent == null ? name : parent.path() + "/" + name;
        }

        List<Node> andAbove() {
            return Stream.iterate(this, Objects::nonNull, node -> node.parent).toList();
        }

        String fileText() {
            return Samples.file(file.values().toArray(String[]::new));
        }
    }

    final List<Node> groups = new ArrayList<>();
    final List<Node> projects = new ArrayList<>();

    List<Node> all() {
        return Stream.concat(groups.stream(), projects.stream()).toList();
    }

    /** In the form of {@link Stored#links}. */
    List<String> links() {
        return projects.stream().flatMap(project -> links(project).stream()).toList();
    }

    boolean isGoverned(Node project) {
        return !links(project).isEmpty()
                || all().stream().anyMatch(node -> project.equals(node.policyProject))
                || project.andAbove().stream()
                        .anyMatch(node -> node.policyProject != null && node.policyProject.file == null);
    }

    private static List<String> links(Node project) {
        Snapshot.ProjectFacts facts = new Snapshot.ProjectFacts(
                project.number,
                project.path(),
                project.defaultBranch,
                List.of(),
                project.frameworks,
                project.parent.andAbove().stream()
                        .map(group -> new Snapshot.GroupRef(group.number, group.path()))
                        .toList(),
                project.archived,
                List.of(),
                Map.of());
        return project.andAbove().stream()
                .filter(link -> link.policyProject != null && link.policyProject.file != null)
                .flatMap(link ->
                        PolicyFile.parse(link.policyProject.fileText(), PolicyLimits.DEFAULT).policies().stream()
                                .filter(policy -> policy.enabled()
                                        && policy.scope()
                                                .judge(facts, List.of())
                                                .includes())
                                .map(policy -> policy.name() + " on " + project.path() + " from " + link.path()))
                .toList();
    }
}
