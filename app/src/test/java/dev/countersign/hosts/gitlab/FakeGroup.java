package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;

/** A group, a subgroup or a user's own namespace. */
final class FakeGroup {
    final long id;
    final String path;
    final Map<Account, Role> members = new LinkedHashMap<>();
    /** The day on which a membership ends. */
    final Map<Account, String> expiries = new HashMap<>();

    FakeGroup parent;

    FakeGroup(long id, FakeGroup parent, String path) {
        this.id = id;
        this.parent = parent;
        this.path = path;
    }

    String fullPath() {
        return parent == null ? path : parent.fullPath() + "/" + path;
    }

    boolean isWithin(FakeGroup other) {
        return id == other.id || (parent != null && parent.isWithin(other));
    }

    /** With those who are inherited, each in their highest role. */
    Map<Account, Role> everyone() {
        return joined(parent == null ? Map.of() : parent.everyone(), members);
    }

    static Map<Account, Role> joined(Map<Account, Role> inherited, Map<Account, Role> own) {
        Map<Account, Role> all = new LinkedHashMap<>(inherited);
        own.forEach((who, role) -> all.merge(who, role, (one, other) -> one.level() > other.level() ? one : other));
        return all;
    }

    Map<String, Object> json() {
        return object("id", id, "path", path, "full_path", fullPath(), "parent_id", parent == null ? null : parent.id);
    }
}
