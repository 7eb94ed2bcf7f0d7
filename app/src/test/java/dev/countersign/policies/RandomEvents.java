package dev.countersign.policies;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.policies.ModelTree.Node;
import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Does random things to an organization through GraphQL, and the same to its model. */
final class RandomEvents {
    private static final int MAX_PROJECTS = 7;
    private static final List<String> PEOPLE = List.of("ana", "bo", "cy");
    private static final List<String> ROLES = List.of("developer", "maintainer");
    private static final List<String> BRANCHES = List.of("main", "stable");

    final ModelTree model = new ModelTree();

    private final Tenant tenant;
    private final Random random;
    private final Map<String, Api> users = new HashMap<>();
    private final List<JsonNode> frameworks;
    private final List<Node> policyProjects;
    private final List<String> log = new ArrayList<>();
    private final List<Runnable> deck = new ArrayList<>();
    private int names;

    RandomEvents(Tenant tenant, long seed) {
        this.tenant = tenant;
        this.random = new Random(seed);
        model.groups.add(new Node(null, "top", true, tenant.group("top")));
        for (int i = 0; i < 3; i++) {
            Node parent = any(model.groups);
            model.groups.add(new Node(parent, "g" + i, true, tenant.group(parent.path() + "/g" + i)));
        }
        tenant.user("author");
        PEOPLE.forEach(user -> users.put(user, tenant.member(user, "top", "reporter")));
        model.groups.get(0).members.addAll(PEOPLE);
        frameworks = List.of(tenant.framework("top", "PCI"), tenant.framework("top", "SOX"));
        IntStream.range(0, 5).forEach(i -> createProject());
        policyProjects = List.copyOf(model.projects.subList(0, 2));
        IntStream.range(0, 3).forEach(i -> createPolicy(policyProjects.get(0)));
        link(model.groups.get(0), policyProjects.get(0));
    }

    /** Every kind of event comes once before any comes again. */
    void next() {
        if (deck.isEmpty()) {
            deck.addAll(List.of(
                    () -> createPolicy(any(policyProjects)),
                    () -> editPolicy((name, text) -> randomPolicy(name)),
                    () -> editPolicy((name, text) -> text.replace("enabled: true", "enabled: false")),
                    () -> editPolicy((name, text) -> null),
                    this::commitDirectly,
                    this::reorder,
                    () -> link(any(model.groups), any(policyProjects)),
                    () -> link(any(model.all()), any(policyProjects)),
                    this::unlink,
                    this::createProject,
                    () -> move(any(model.projects)),
                    () -> move(any(model.groups.subList(1, model.groups.size()))),
                    this::archive,
                    () -> toggleRule(any(model.groups)),
                    () -> toggleRule(any(model.projects)),
                    this::changeDefaultBranch,
                    this::label,
                    () -> changeMember(any(model.groups.subList(1, model.groups.size()))),
                    () -> changeMember(any(model.all())),
                    () -> approve(any(model.projects))));
            Collections.shuffle(deck, random);
        }
        deck.remove(0).run();
    }

    String lastEvents() {
        return String.join("\n", log.subList(Math.max(0, log.size() - 5), log.size()));
    }

    private void createPolicy(Node policyProject) {
        Map<String, String> file = new LinkedHashMap<>(requireNonNullElse(policyProject.file, Map.of()));
        String name = "policy" + names++;
        file.put(name, randomPolicy(name));
        write(policyProject, file);
    }

    /** Through {@code scanExecutionPolicyCommit}. An edit that gives null removes the policy. */
    private void editPolicy(BinaryOperator<String> edit) {
        anyOf(
                        model.all(),
                        node -> node.policyProject != null
                                && node.policyProject.file != null
                                && !node.policyProject.file.isEmpty())
                .ifPresent(link -> {
                    Map<String, String> file = link.policyProject.file;
                    String name = any(List.copyOf(file.keySet()));
                    String text = edit.apply(name, file.get(name));
                    if (did(
                            "scanExecutionPolicyCommit",
                            Map.of(
                                    "fullPath",
                                    link.path(),
                                    "name",
                                    name,
                                    "policyYaml",
                                    requireNonNullElse(text, ""),
                                    "operationMode",
                                    text == null ? "REMOVE" : "REPLACE"))) {
                        file.compute(name, (same, old) -> text);
                    }
                });
    }

    /** Several policies change at once, as a push to the policy project can have it. */
    private void commitDirectly() {
        Node policyProject = any(policyProjects);
        Map<String, String> file = new LinkedHashMap<>(requireNonNullElse(policyProject.file, Map.of()));
        file.replaceAll((name, text) -> random.nextBoolean() ? text : randomPolicy(name));
        file.computeIfAbsent("policy" + names++, this::randomPolicy);
        write(policyProject, file);
    }

    private void reorder() {
        anyOf(policyProjects, node -> node.file != null).ifPresent(policyProject -> {
            List<String> order = new ArrayList<>(policyProject.file.keySet());
            Collections.shuffle(order, random);
            Map<String, String> file = new LinkedHashMap<>();
            order.forEach(name -> file.put(name, policyProject.file.get(name)));
            write(policyProject, file);
        });
    }

    private void write(Node policyProject, Map<String, String> file) {
        String content = Samples.file(file.values().toArray(String[]::new));
        if (did(
                "policyFileUpdate",
                Map.of("projectPath", policyProject.path(), "path", Tenant.POLICY_PATH, "content", content))) {
            policyProject.file = file;
        }
    }

    private void link(Node node, Node policyProject) {
        if (did(
                "securityPolicyProjectAssign",
                Map.of("fullPath", node.path(), "securityPolicyProjectId", policyProject.id))) {
            node.policyProject = policyProject;
        }
    }

    private void unlink() {
        anyOf(model.all(), node -> node.policyProject != null)
                .filter(node -> did("securityPolicyProjectUnassign", Map.of("fullPath", node.path())))
                .ifPresent(node -> node.policyProject = null);
    }

    private void createProject() {
        if (model.projects.size() == MAX_PROJECTS) {
            return;
        }
        Node parent = any(model.groups);
        String name = "p" + names++;
        Node project = new Node(parent, name, false, tenant.project(parent.path() + "/" + name));
        model.projects.add(project);
        Map<String, Object> input = Tenant.mergeRequest(project.path(), 1, "author", "c1");
        input.put("targetBranch", random.nextInt(4) == 0 ? "stable" : "main");
        // It counts only while the project is linked as a policy project.
        input.put("policyFile", random.nextBoolean() ? "approval_policy: 7" : Samples.file());
        did("mergeRequestUpsert", input);
        project.ruleIds.put("main", tenant.protect(project.path(), "main"));
        approve(project);
    }

    private void move(Node node) {
        anyOf(model.groups, group -> !group.andAbove().contains(node) && !group.equals(node.parent))
                .filter(parent -> did(
                        node.group ? "groupTransfer" : "projectTransfer",
                        Map.of("fullPath", node.path(), node.group ? "parentPath" : "groupPath", parent.path())))
                .ifPresent(parent -> node.parent = parent);
    }

    private void archive() {
        Node project = anyOf(model.projects, node -> node.archived && random.nextBoolean())
                .orElseGet(() -> any(model.projects));
        if (did("projectUpdate", Map.of("fullPath", project.path(), "archived", !project.archived))) {
            project.archived = !project.archived;
        }
    }

    private void toggleRule(Node node) {
        String branch = any(BRANCHES);
        if (!node.ruleIds.containsKey(branch)) {
            attempt(
                            tenant.owner(),
                            "branchRuleCreate",
                            Map.of(node.group ? "groupPath" : "projectPath", node.path(), "name", branch),
                            "branchRule { id }")
                    .ifPresent(payload ->
                            node.ruleIds.put(branch, payload.findValue("id").asString()));
        } else if (did("branchRuleDelete", Map.of("id", node.ruleIds.get(branch)))) {
            node.ruleIds.remove(branch);
        }
    }

    private void changeDefaultBranch() {
        Node project = any(model.projects);
        String branch = project.defaultBranch.equals("main") ? "stable" : "main";
        if (did("projectUpdate", Map.of("fullPath", project.path(), "defaultBranch", branch))) {
            project.defaultBranch = branch;
        }
    }

    private void label() {
        Node project = any(model.projects);
        List<JsonNode> chosen =
                frameworks.stream().filter(each -> random.nextBoolean()).toList();
        List<String> ids =
                chosen.stream().map(each -> each.get("id").asString()).toList();
        if (did("projectUpdateComplianceFrameworks", Map.of("projectId", project.id, "complianceFrameworkIds", ids))) {
            project.frameworks =
                    chosen.stream().map(each -> each.get("number").asLong()).toList();
        }
    }

    /** Everyone stays a member at the top, so that they may go on approving. */
    private void changeMember(Node node) {
        String user = any(PEOPLE);
        if (node.parent != null && node.members.contains(user) && random.nextBoolean()) {
            if (did("memberRemove", Map.of("fullPath", node.path(), "username", user))) {
                node.members.remove(user);
            }
        } else if (did(
                node.members.contains(user) ? "memberUpdate" : "memberAdd",
                Map.of("fullPath", node.path(), "username", user, "role", any(ROLES)))) {
            node.members.add(user);
        }
    }

    private void approve(Node project) {
        attempt(
                users.get(any(PEOPLE)),
                "mergeRequestApprove",
                Map.of("projectPath", project.path(), "iid", "1", "sha", "c1"),
                "");
    }

    String randomPolicy(String name) {
        String branches = any(List.of("branch_type: protected", "branch_type: default", "branches: [stable]"));
        String approvers = any(List.of(
                "role_approvers: [" + any(ROLES) + "]",
                "group_approvers_ids: [" + any(model.groups).number + "]",
                "user_approvers: [" + any(PEOPLE) + "]"));
        return Samples.policy(
                name, "{type: any_merge_request, commits: any, " + branches + "}", approvers, randomScope());
    }

    String randomScope() {
        return "policy_scope: {match_mode: %s, compliance_frameworks: [%s], projects: {including: [%s], excluding: [%s]}, groups: {including: [%s], excluding: [%s]}}"
                .formatted(
                        any(List.of("all", "any")),
                        sometimes(frameworks.size()),
                        sometimes(MAX_PROJECTS),
                        random.nextInt(3) == 0 ? "{type: archived}" : sometimes(MAX_PROJECTS),
                        sometimes(model.groups.size()),
                        sometimes(model.groups.size()));
    }

    private String sometimes(int highestId) {
        return random.nextInt(4) == 0 ? "{id: " + (1 + random.nextInt(highestId)) + "}" : "";
    }

    private boolean did(String mutation, Map<String, ?> input) {
        return attempt(tenant.owner(), mutation, input, "").isPresent();
    }

    /** An archived project or a policy project refuses some things, and has rules that the model does not know of. */
    private Optional<JsonNode> attempt(Api api, String mutation, Map<String, ?> input, String selection) {
        JsonNode payload = Api.data(api.attempt(mutation, input, selection + " errorDetails { code }"))
                .get(mutation);
        log.add(mutation + " " + input + " " + payload.get("errors"));
        List<String> codes = Api.each(payload.get("errorDetails"), "/code");
        assertThat(codes).as(lastEvents()).isSubsetOf("NOT_ALLOWED", "BLOCKED_BY_POLICY", "ALREADY_EXISTS");
        return codes.isEmpty() ? Optional.of(payload) : Optional.empty();
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private Optional<Node> anyOf(List<Node> nodes, Predicate<Node> which) {
        List<Node> choices = nodes.stream().filter(which).toList();
        return choices.isEmpty() ? Optional.empty() : Optional.of(any(choices));
    }
}
