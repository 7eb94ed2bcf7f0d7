package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;

import dev.countersign.hosts.HostStatus;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeWebhooks;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import tools.jackson.databind.node.ObjectNode;

/**
 * An Enterprise Server on loopback, with one App. Every REST request and answer is checked against GitHub's published
 * description, and {@link FakeServer#assertSound} reports what did not fit.
 */
public final class FakeGitHub implements FakeHost {
    /** What an administrator can do to a ruleset. */
    public enum Weakening {
        UNPIN_CHECK(ruleset ->
                ruleset.findParents("integration_id").forEach(check -> ((ObjectNode) check).remove("integration_id"))),
        PIN_TO_ANOTHER_APP(ruleset -> ruleset.findParents("integration_id")
                .forEach(check -> ((ObjectNode) check).put("integration_id", 15_368))),
        DISABLE(ruleset -> ruleset.put("enforcement", "disabled")),
        EVALUATE_ONLY(ruleset -> ruleset.put("enforcement", "evaluate")),
        ADD_BYPASS_ACTOR(ruleset -> ruleset.putArray("bypass_actors")
                .addObject()
                .put("actor_type", "OrganizationAdmin")
                .put("bypass_mode", "always")),
        EXCLUDE_BRANCH(ruleset ->
                ruleset.withObject("/conditions/ref_name").putArray("exclude").add("~ALL")),
        AIM_ELSEWHERE(ruleset ->
                ruleset.withObject("/conditions/ref_name").putArray("include").add("refs/heads/elsewhere")),
        REMOVE_RULES(ruleset -> ruleset.putArray("rules"));

        @SuppressWarnings("ImmutableEnumChecker") // They hold no state.
        private final Consumer<ObjectNode> edit;

        Weakening(Consumer<ObjectNode> edit) {
            this.edit = edit;
        }
    }

    final World world;

    public FakeGitHub() {
        Description description = Description.get();
        world = new World();
        Routes routes = new Routes(world, description);
        AppRoutes.serve(routes);
        LoginRoutes.serve(routes);
        OrgRoutes.serve(routes);
        GitRoutes.serve(routes);
        // Ahead of the branches, whose names can hold slashes and so match these paths too.
        RuleRoutes.serve(routes);
        BranchRoutes.serve(routes);
        PullRoutes.serve(routes);
        StatusRoutes.serve(routes);
        ActionRoutes.serve(routes);
        GraphqlRoute.serve(world);
    }

    @Override
    public FakeServer server() {
        return world.server;
    }

    @Override
    public FakeWebhooks webhooks() {
        return world.hook.sender;
    }

    @Override
    public Map<String, Object> connection() {
        return world.locked(() -> object(
                "kind",
                "GITHUB",
                "name",
                "github",
                "baseUrl",
                server().url().toString(),
                "appId",
                Long.toString(world.appId),
                "privateKey",
                world.credentials.pem()));
    }

    @Override
    public Map<String, Object> revokeCredential() {
        world.change(world.credentials::replaceKey);
        return Map.of("privateKey", connection().get("privateKey"));
    }

    @Override
    public Account user(String login) {
        return world.locked(() ->
                world.users.computeIfAbsent(login, any -> new Account(Long.toString(World.nextId()), login)));
    }

    @Override
    public void namespace(String name, Account owner) {
        world.change(() -> world.orgs.add(new Org(name, owner)));
    }

    @Override
    public String team(String namespace, String name, Account... members) {
        return world.locked(() -> {
            Org org = org(namespace);
            Org.Team team =
                    org.teams.computeIfAbsent(name, any -> new Org.Team(World.nextId(), name, new LinkedHashSet<>()));
            team.members().addAll(List.of(members));
            org.members.addAll(List.of(members));
            world.hook.send(org, "team", org.owner, object("action", "created", "team", object("id", team.id())));
            return Long.toString(team.id());
        });
    }

    @Override
    public void leaveTeam(String namespace, String name, Account who) {
        world.change(() -> {
            org(namespace).teams.get(name).members().remove(who);
            world.hook.send(org(namespace), "membership", who, object("action", "removed", "member", world.view(who)));
        });
    }

    @Override
    public FakeHost.Repo repository(String namespace, String name, Account... writers) {
        return world.locked(() -> {
            Repository repository = new Repository(world, org(namespace), name);
            repository.writers.addAll(List.of(writers));
            world.repositories.add(repository);
            for (Account writer : writers) {
                if (repository.org.members.add(writer)) {
                    world.hook.send(repository.org, "organization", writer, object("action", "member_added"));
                }
            }
            repository.send("repository", repository.org.owner, "action", "created");
            return new People(repository);
        });
    }

    /** Whatever its checks say now, as if they had passed a moment ago. Returns its group's commit. */
    public String enqueue(FakeHost.Repo repo, long number) {
        return world.locked(() -> state(repo).queue.add(state(repo).pulls.get(number)));
    }

    /** The groups behind it get new commits. */
    public void dequeue(FakeHost.Repo repo, long number) {
        world.change(() -> state(repo).queue.drop(state(repo).pulls.get(number)));
    }

    /** Merges the queue's first group if the branch's rules allow it, and returns whether they did. */
    public boolean mergeQueueHead(FakeHost.Repo repo, String target) {
        return world.locked(() -> state(repo).queue.mergeFirst(target));
    }

    /** Amends the head and forces it. Every review moves to the new head, as when GitHub finds the diff unchanged. */
    public void rewriteKeepingApprovals(FakeHost.Repo repo, long number, Map<String, String> files) {
        world.change(() -> state(repo).pulls.get(number).rewriteKeepingApprovals(files));
    }

    /** The state is {@code APPROVED}, {@code CHANGES_REQUESTED} or {@code COMMENTED}. */
    public void review(FakeHost.Repo repo, long number, Account who, String state, String body) {
        world.change(() -> state(repo).pulls.get(number).review(who, state, body));
    }

    /** Any writer may. */
    public void rewordLastReview(FakeHost.Repo repo, long number, Account who, String body) {
        world.change(() -> state(repo).pulls.get(number).rewordLastReview(who, body));
    }

    /** All that were ever posted on the commit, newest first. */
    public List<FakeHost.Status> statuses(FakeHost.Repo repo, String sha) {
        return ((People) repo).statuses(sha);
    }

    public void postStatus(FakeHost.Repo repo, Account who, String sha, String context, HostStatus.State state) {
        world.change(
                () -> state(repo).postStatus(who, sha, context, state.name().toLowerCase(Locale.ROOT), ""));
    }

    /** The value is a string, a list of strings, or null. */
    public void setProperty(FakeHost.Repo repo, String name, Object value) {
        world.change(() -> {
            state(repo).properties.put(name, value);
            state(repo).send("custom_property_values", state(repo).org.owner, "action", "updated");
        });
    }

    /** Edits each of the repository's own rulesets that is in force on the branch. */
    public void weaken(FakeHost.Repo repo, String branch, Weakening how) {
        world.change(() -> {
            Rules rules = state(repo).rules;
            rules.inForce(branch).stream().filter(rules.rulesets::contains).forEach(how.edit);
            state(repo).send("repository_ruleset", state(repo).org.owner, "action", "edited");
        });
    }

    /** Another namespace makes it a transfer. */
    public void rename(FakeHost.Repo repo, String namespace, String name) {
        world.change(() -> {
            Repository repository = state(repo);
            String action = repository.org.equals(org(namespace)) ? "renamed" : "transferred";
            repository.formerNames.add(repository.fullName());
            repository.org = org(namespace);
            repository.name = name;
            repository.send("repository", repository.org.owner, "action", action);
        });
    }

    /** Sets what is left of the installation's primary rate limit. */
    public void setAllowance(String namespace, int remaining, Duration untilReset) {
        world.change(() -> org(namespace).allowance.set(remaining, world.now().plus(untilReset)));
    }

    /** Switches the installation's secondary rate limit on. */
    public void limitWrites(String namespace, int aMinute) {
        world.change(() -> org(namespace).allowance.limitWrites(aMinute));
    }

    public void suspend(String namespace, boolean suspended) {
        world.change(() -> {
            Org org = org(namespace);
            org.suspended = suspended;
            world.hook.send(
                    org,
                    "installation",
                    org.owner,
                    object(
                            "action",
                            suspended ? "suspend" : "unsuspend",
                            "installation",
                            object("id", org.installation, "account", org.view())));
        });
    }

    @Override
    public void close() {
        webhooks().close();
        server().close();
    }

    private Org org(String name) {
        return world.org(name).orElseThrow();
    }

    private static Repository state(FakeHost.Repo repo) {
        return ((People) repo).repository();
    }
}
