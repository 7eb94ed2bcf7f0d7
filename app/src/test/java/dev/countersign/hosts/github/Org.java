package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;

import dev.countersign.testing.fake.FakeHost.Account;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import tools.jackson.databind.node.ObjectNode;

/** An organization, and the App's installation on it. */
final class Org {
    record Team(long id, String slug, Set<Account> members) {}

    final long id = World.nextId();
    final String name;
    final Account owner;
    final Set<Account> members = new LinkedHashSet<>();
    final Map<String, Team> teams = new TreeMap<>();
    final List<ObjectNode> rulesets = new ArrayList<>();
    final Allowance allowance = new Allowance();

    /** Null while the App is not installed. */
    Long installation = World.nextId();

    boolean suspended;

    /** False on a free plan, whose private repositories can be protected in neither way. */
    boolean paid = true;

    Org(String name, Account owner) {
        this.name = name;
        this.owner = owner;
        members.add(owner);
    }

    Map<String, Object> view() {
        return object("id", id, "login", name, "type", "Organization");
    }
}
