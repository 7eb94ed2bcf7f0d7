package dev.countersign.bench;

import dev.countersign.platform.Ids;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;

/** Loads an organization's users, groups and projects: five divisions, teams of twenty projects, 30 members on each. */
final class Estate {
    static final int MERGE_REQUESTS_PER_PROJECT = 10;

    private static final int DIVISIONS = 5;
    private static final int PROJECTS_PER_TEAM = 20;
    private static final List<String> FIRST_NAMES =
            List.of("amara", "bjorn", "chen", "dalia", "emeka", "farah", "goran", "hana", "ivan", "jia", "kofi");
    private static final List<String> LAST_NAMES =
            List.of("abara", "berg", "costa", "dubois", "endo", "fischer", "gupta", "haddad", "ito", "jensen");

    /** A project, and who works on it. Security approves the changes of those that are scanned. */
    record Site(UUID project, List<UUID> maintainers, List<UUID> developers, List<UUID> security, boolean scanned) {}

    /** A group or project, and those above it, nearest first. */
    private record Node(UUID key, String fullPath, List<UUID> above) {}

    private final Rows rows;
    private final Dice dice;
    // The organization's first owner has the first user number.
    private int users = 1;
    private int groups;
    private int projects;

    private Estate(Rows rows, Dice dice) {
        this.rows = rows;
        this.dice = dice;
    }

    static void load(Database database, UUID organization, int size) throws SQLException, IOException {
        Estate estate = new Estate(new Rows(database, organization), new Dice(size));
        estate.load(size);
        for (var last : Map.of("USER", estate.users, "GROUP", estate.groups, "PROJECT", estate.projects, "FRAMEWORK", 3)
                .entrySet()) {
            database.value(
                    Long.class,
                    "insert into last_numbers values (?, ?, ?) on conflict (organization_id, kind)"
                            + " do update set number = excluded.number returning number",
                    organization,
                    last.getKey(),
                    last.getValue());
        }
    }

    static String pathOf(int project) {
        int team = project / PROJECTS_PER_TEAM;
        return "acme/division-" + team % DIVISIONS + "/team-" + team + "/service-" + project;
    }

    private void load(int size) throws SQLException, IOException {
        Node acme = group(null, "acme");
        hire(acme, "OWNER", 2);
        protect(acme, "main");
        Node governance = group(null, "governance");
        List<UUID> security = hire(group(governance, "appsec"), "DEVELOPER", 8);
        hire(group(governance, "legal"), "DEVELOPER", 4);
        hire(group(governance, "release"), "DEVELOPER", 5);
        List<Node> divisions = IntStream.range(0, DIVISIONS)
                .mapToObj(i -> group(acme, "division-" + i))
                .toList();
        divisions.forEach(division -> hire(division, "MAINTAINER", 3));
        List<UUID> floating = people(Math.max(50, size / 5));
        UUID soc2 = framework(acme, 1, "SOC 2");
        UUID pci = framework(acme, 2, "PCI DSS");
        UUID sox = framework(acme, 3, "SOX");
        Activity activity = new Activity(rows, dice);

        for (int first = 0; first < size; first += PROJECTS_PER_TEAM) {
            int number = first / PROJECTS_PER_TEAM;
            Node team = group(divisions.get(number % DIVISIONS), "team-" + number);
            List<UUID> maintainers = hire(team, "MAINTAINER", 3);
            List<UUID> developers = hire(team, "DEVELOPER", 12);
            for (int i = first; i < Math.min(size, first + PROJECTS_PER_TEAM); i++) {
                Node project = node(team, "PROJECT", ++projects, "service-" + i);
                rows.add("projects", "id, default_branch, connected", project.key(), "main", false);
                protect(project, "release/*");
                int start = dice.between(0, floating.size() - 10);
                floating.subList(start, start + 10)
                        .forEach(user -> join(project, user, dice.oneIn(3) ? "REPORTER" : "DEVELOPER"));
                boolean scanned = i % 5 == 0;
                label(project, soc2, scanned);
                label(project, pci, scanned && dice.oneIn(4));
                label(project, sox, dice.oneIn(7));
                activity.add(new Site(project.key(), maintainers, developers, security, scanned));
            }
            rows.flush();
        }
    }

    private Node group(Node parent, String path) {
        return node(parent, "GROUP", ++groups, path);
    }

    private Node node(Node parent, String kind, int number, String path) {
        List<UUID> line = new ArrayList<>(List.of(Ids.next()));
        if (parent != null) {
            line.add(parent.key());
            line.addAll(parent.above());
        }
        Node node = new Node(
                line.get(0), parent == null ? path : parent.fullPath() + "/" + path, line.subList(1, line.size()));
        rows.add(
                "namespaces",
                "id, kind, number, parent_id, path, full_path, name, description",
                node.key(),
                kind,
                number,
                parent == null ? null : parent.key(),
                path,
                node.fullPath(),
                path,
                dice.words(6, " "));
        for (int depth = 0; depth < line.size(); depth++) {
            rows.add("namespace_ancestors", "namespace_id, ancestor_id, depth", node.key(), line.get(depth), depth);
        }
        return node;
    }

    private List<UUID> people(int count) {
        List<UUID> keys = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            int index = users++ - 1;
            String name = FIRST_NAMES.get(index % FIRST_NAMES.size()) + "."
                    + LAST_NAMES.get(index / FIRST_NAMES.size() % LAST_NAMES.size()) + index;
            UUID key = Ids.next();
            rows.add(
                    "users",
                    "id, person_id, number, username, name, organization_role, service_account",
                    key,
                    key,
                    users,
                    name,
                    name,
                    "ORGANIZATION_MEMBER",
                    false);
            keys.add(key);
        }
        return keys;
    }

    private List<UUID> hire(Node node, String role, int count) {
        List<UUID> hired = people(count);
        hired.forEach(user -> join(node, user, role));
        return hired;
    }

    private void join(Node node, UUID user, String role) {
        rows.add(
                "memberships", "id, namespace_id, user_id, role, source", Ids.next(), node.key(), user, role, "MANUAL");
    }

    private void protect(Node node, String branch) {
        rows.add(
                "branch_rules",
                "id, namespace_id, name, allow_force_push, mirrored",
                Ids.next(),
                node.key(),
                branch,
                false,
                false);
    }

    private UUID framework(Node group, int number, String name) {
        UUID key = Ids.next();
        rows.add(
                "compliance_frameworks",
                "id, number, group_id, name, description, color",
                key,
                number,
                group.key(),
                name,
                "",
                "#336699");
        return key;
    }

    private void label(Node project, UUID framework, boolean wanted) {
        if (wanted) {
            rows.add("project_frameworks", "project_id, framework_id", project.key(), framework);
        }
    }
}
