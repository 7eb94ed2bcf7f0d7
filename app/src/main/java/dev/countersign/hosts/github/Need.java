package dev.countersign.hosts.github;

import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.List;

/** The App's permissions, which are the least that will do. */
enum Need implements Call.Right {
    METADATA("metadata", "Metadata", "read"),
    ADMINISTRATION("administration", "Administration", "write"),
    CONTENTS("contents", "Contents", "write"),
    PULL_REQUESTS("pull_requests", "Pull requests", "write"),
    ISSUES("issues", "Issues", "read"),
    STATUSES("statuses", "Commit statuses", "write"),
    CHECKS("checks", "Checks", "read"),
    ACTIONS("actions", "Actions", "read"),
    MERGE_QUEUES("merge_queues", "Merge queues", "read"),
    MEMBERS("members", "Members", "read"),
    PROPERTIES("organization_custom_properties", "Custom properties", "read");

    static final Call.Right APP = () -> "the App's id and private key";

    private static final List<String> LEVELS = List.of("read", "write", "admin");

    private final String key;
    private final String title;
    private final String level;

    Need(String key, String title, String level) {
        this.key = key;
        this.title = title;
        this.level = level;
    }

    @Override
    public String words() {
        return "the App's permission " + label() + ", and the repository among those of its installation";
    }

    String label() {
        return title + " (" + level + ")";
    }

    boolean isAmong(Json permissions) {
        return LEVELS.indexOf(permissions.at(key).textOrEmpty()) >= LEVELS.indexOf(level);
    }
}
