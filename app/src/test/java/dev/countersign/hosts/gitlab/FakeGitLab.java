package dev.countersign.hosts.gitlab;

import dev.countersign.testing.Repo;
import dev.countersign.testing.Run;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeWebhooks;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * A GitLab of the Free tier on loopback, written from its documentation. A namespace is given by its full path. As on
 * the real one, project hooks say nothing of members, groups, transfers or settings.
 */
public final class FakeGitLab implements FakeHost {
    public enum Role {
        MINIMAL_ACCESS(5),
        GUEST(10),
        PLANNER(15),
        REPORTER(20),
        DEVELOPER(30),
        MAINTAINER(40),
        OWNER(50);

        private final int level;

        Role(int level) {
            this.level = level;
        }

        int level() {
            return level;
        }
    }

    final FakeSite site = new FakeSite();
    private final Account bot = site.user("countersign");
    private String token = site.token(bot, "api");

    public FakeGitLab() {
        site.identity.install();
        new FakeGroupRoutes(site).install();
        new FakeSettingsRoutes(site).install();
        new FakeRepositoryRoutes(site).install();
        new FakeMergeRequestRoutes(site).install();
        new FakeDiffRoutes(site).install();
        new FakeStatusRoutes(site).install();
        new FakePipelineRoutes(site, new HashMap<>()).install();
    }

    @Override
    public FakeServer server() {
        return site.server;
    }

    @Override
    public FakeWebhooks webhooks() {
        return site.webhooks;
    }

    @Override
    public Map<String, Object> connection() {
        return site.get(() -> Map.of(
                "kind", "GITLAB", "name", "gitlab", "baseUrl", site.server.url().toString(), "token", token));
    }

    @Override
    public Map<String, Object> revokeCredential() {
        return site.get(() -> {
            site.tokens.remove(token);
            token = site.token(bot, "api");
            return Map.of("token", token);
        });
    }

    @Override
    public Account user(String login) {
        return site.get(() -> site.user(login));
    }

    @Override
    public void namespace(String name, Account owner) {
        site.run(() -> ensure(name).members.putAll(Map.of(owner, Role.OWNER, bot, Role.MAINTAINER)));
    }

    /** A subgroup's members have no right to the projects beside it, so they become Reporters of the group too. */
    @Override
    public String team(String namespace, String name, Account... members) {
        return site.get(() -> {
            FakeGroup team = ensure(namespace + "/" + name);
            for (Account member : members) {
                team.members.put(member, Role.DEVELOPER);
                team.parent.members.putIfAbsent(member, Role.REPORTER);
            }
            return "" + team.id;
        });
    }

    @Override
    public void leaveTeam(String namespace, String name, Account who) {
        site.run(() -> group(namespace + "/" + name).members.remove(who));
    }

    /** The writers become Developers of the project, and at least Guests of its group. */
    @Override
    public Repo repository(String namespace, String name, Account... writers) {
        return site.get(() -> {
            FakeProject project = new FakeProject(site, group(namespace), name, new FakeGit());
            project.branches.put(
                    "main", project.git.commit(List.of(), "founder@example.com", Map.of("README.md", name + "\n")));
            for (Account writer : writers) {
                project.members.put(writer, Role.DEVELOPER);
                project.group.members.putIfAbsent(writer, Role.GUEST);
            }
            return new FakeRepo(site, project);
        });
    }

    /** Creates it, and any group above it that is missing. Returns its id. */
    public String subgroup(String fullPath) {
        return site.get(() -> "" + ensure(fullPath).id);
    }

    public String groupId(String fullPath) {
        return site.get(() -> "" + group(fullPath).id);
    }

    public void addMember(String group, Account who, Role role) {
        site.run(() -> group(group).members.put(who, role));
    }

    public void transfer(Repo repository, String toGroup) {
        site.run(() -> project(repository).group = group(toGroup));
    }

    public void moveSubgroup(String fullPath, String toParent) {
        site.run(() -> group(fullPath).parent = group(toParent));
    }

    /** Pushes a commit that is there already. */
    public void branchAt(Repo repository, Account who, String branch, String sha) {
        site.run(() -> project(repository).move(who, branch, sha));
    }

    /** A pipeline that someone starts on GitLab's pages. */
    public Run runByHand(Repo repository, String branch) {
        return site.get(() ->
                FakeRun.start(new FakePipeline(project(repository), repository.tip(branch), branch, "web", null)));
    }

    /** Its job lists the report under artifacts:reports, and not under artifacts:paths. */
    public void declareWithoutPath(Run run, String type) {
        site.run(() -> ((FakeRun) run).job().reports.add(type));
    }

    public FakeGit git(Repo repository) {
        return project(repository).git;
    }

    public boolean pipelinesMustSucceed(Repo repository) {
        return site.get(() -> project(repository).pipelinesMustSucceed);
    }

    public void turnOffPipelinesMustSucceed(Repo repository) {
        site.run(() -> project(repository).pipelinesMustSucceed = false);
    }

    /** Its merge requests go with it. */
    public void disableRepository(Repo repository, boolean disabled) {
        site.run(() -> project(repository).repositoryDisabled = disabled);
    }

    /** Sets how many more look-ups and searches of users are answered. */
    public void limitUserCalls(int left) {
        site.run(() -> site.gatekeeper.userCallsLeft = left);
    }

    public void limitMemberCalls(int left) {
        site.run(() -> site.gatekeeper.memberCallsLeft = left);
    }

    /** As GitLab does while it merges, and so while a server hook runs. */
    public void lock(Repo repository, long number) {
        site.run(() -> project(repository).request(number).state = "locked");
    }

    public void unlock(Repo repository, long number) {
        site.run(() -> project(repository).request(number).state = "opened");
    }

    public void retarget(Repo repository, long number, String branch) {
        site.run(() -> {
            FakeMergeRequest request = project(repository).request(number);
            request.targetBranch = branch;
            request.pushed();
        });
    }

    /** A merge request's pipeline on a merge commit, as the paid tiers run it. */
    public Run runOnMergedResult(Repo repository, long number) {
        return ((FakeRepo) repository).runOnMergedResult(number);
    }

    /** A merge request's pipeline in its fork, which is closed to our token. */
    public Run runInFork(Repo repository, long number) {
        return ((FakeRepo) repository).runInFork(number);
    }

    /** Each line that a note or a description had run as a command, oldest first. */
    public List<String> quickActions() {
        return site.get(() -> List.copyOf(site.quickActions));
    }

    @Override
    public void close() {
        site.webhooks.close();
        site.server.close();
    }

    FakeGroup group(String fullPath) {
        return site.group(fullPath).orElseThrow(() -> new IllegalArgumentException("No group " + fullPath));
    }

    private FakeProject project(Repo repository) {
        return site.projects.get(repository.id());
    }

    private FakeGroup ensure(String fullPath) {
        int slash = fullPath.lastIndexOf('/');
        FakeGroup parent = slash < 0 ? null : ensure(fullPath.substring(0, slash));
        return site.group(fullPath).orElseGet(() -> {
            FakeGroup group = new FakeGroup(site.nextId(), parent, fullPath.substring(slash + 1));
            site.groups.add(group);
            return group;
        });
    }
}
