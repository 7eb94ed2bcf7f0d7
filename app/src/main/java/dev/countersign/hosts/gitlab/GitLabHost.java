package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostReviewers;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.OurComment;
import dev.countersign.hosts.rest.Transport;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One connection to GitLab. Projects are addressed by id, so a rename or a transfer never misleads a call. */
final class GitLabHost implements GitHost {
    private static final String V4 = "/api/v4";

    private final Api api;
    private final Accounts accounts;
    private final Groups groups;
    private final Projects projects;
    private final Features features;
    private final Webhooks webhooks;
    private final Protections protections;
    private final Branches branches;
    private final Statuses statuses;
    private final PipelineGate gate;
    private final History history;
    private final Contents contents;
    private final MergeRequestLists lists;
    private final HostCi ci;
    private final MergeRequests mergeRequests;
    private final ReviewRequests reviewRequests;
    private final Discussions discussions;
    private final StatusContext ours;

    GitLabHost(Transport transport, HostEndpoint endpoint, CommitSignatures.Memory signatures, Profiles.Memory people) {
        api = new Api(transport, endpoint, new GitLabManners(endpoint, V4, ""));
        Members members = new Members(new Api(transport, endpoint, new GitLabManners(endpoint, V4, "members")));
        Profiles profiles =
                new Profiles(new Api(transport, endpoint, new GitLabManners(endpoint, V4, "users")), endpoint, people);
        accounts = new Accounts(api, endpoint.accountId());
        groups = new Groups(api, accounts, members);
        projects = new Projects(api, members);
        features = new Features(projects);
        webhooks = new Webhooks(api);
        protections = new Protections(api, profiles);
        branches = new Branches(api, protections);
        ours = endpoint.statusContext();
        statuses = new Statuses(api, ours);
        gate = new PipelineGate(api, projects, statuses);
        history = new History(api);
        contents = new Contents(api);
        lists = new MergeRequestLists(api, features);
        ci = new GitLabCi(endpoint.baseUrl(), new Runs(api, projects), new Reports(api));
        Graphql graph = new Graphql(new Api(transport, endpoint, new GitLabManners(endpoint, "/api", "")));
        reviewRequests = new ReviewRequests(api, graph);
        discussions = new Discussions(graph, accounts);
        Commits commits = new Commits(
                api,
                new CommitPeople(graph, profiles, endpoint.baseUrl()),
                new CommitSignatures(api, endpoint, signatures));
        mergeRequests = new MergeRequests(api, projects, commits, statuses);
    }

    @Override
    public HostAccount self() {
        return accounts.self();
    }

    @Override
    public Optional<HostNamespace> namespace(String name) {
        return groups.find(name);
    }

    @Override
    public Optional<HostNamespace> namespace(HostNamespace lastKnown) {
        return groups.withId(lastKnown.id());
    }

    @Override
    public HostPeople people(String namespace) {
        return groups.people(namespace);
    }

    @Override
    public List<HostRepository> repositories(String namespace) {
        return groups.projects(namespace);
    }

    @Override
    public void installWebhook(String namespace, URI address, String secret) {
        // Group hooks take a paid tier, so each project gets its own from watch.
    }

    @Override
    public boolean hasWebhook(String namespace, URI address) {
        return true;
    }

    @Override
    public void watch(HostRepository repository, URI address, String secret) {
        webhooks.watch(repository, address, secret);
    }

    @Override
    public void removeWebhook(String namespace, URI address) {
        // There is none. Each project loses its own by unwatch.
    }

    @Override
    public void unwatch(HostRepository repository, URI address) {
        webhooks.unwatch(repository, address);
    }

    @Override
    public List<String> missingRights(String namespace) {
        return new Rights(api, groups).missing(namespace);
    }

    @Override
    public boolean isPrivate(HostRepository repository) {
        return projects.settings(repository).at("visibility").textOrEmpty().equals("private");
    }

    @Override
    public Optional<HostRepository> repository(String id) {
        return projects.find(id);
    }

    @Override
    public HostAccess access(HostRepository repository) {
        return projects.access(repository);
    }

    @Override
    public List<HostBranch> branches(HostRepository repository) {
        return features.ofRepository(repository, () -> branches.all(repository), List.of());
    }

    @Override
    public Optional<HostBranch> branch(HostRepository repository, String name) {
        return features.ofRepository(repository, () -> branches.find(repository, name), Optional.empty());
    }

    @Override
    public List<HostProtection> protections(HostRepository repository) {
        Json settings = projects.settings(repository);
        return Features.hasRepository(settings)
                ? protections.describe(repository, PipelineGate.isOn(settings))
                : List.of();
    }

    @Override
    public void protect(HostRepository repository, String branch) {
        protections.create(repository, branch, Roles.NO_ONE);
    }

    @Override
    public List<String> requireStatus(HostRepository repository, String rule) {
        gate.turnOn(repository);
        return List.of();
    }

    @Override
    public void releaseStatus(HostRepository repository, String rule) {
        gate.release(repository);
    }

    @Override
    public void createRule(HostRepository repository, String rule, boolean openToWriters) {
        protections.create(repository, rule, openToWriters ? Roles.DEVELOPER : Roles.NO_ONE);
    }

    @Override
    public void restrictPushes(HostRepository repository, String rule, Set<String> logins) {
        protections.restrictPushes(repository, rule, logins);
    }

    @Override
    public void narrowPushes(HostRepository repository, String rule, boolean toItsList, boolean withoutForce) {
        protections.narrowPushes(repository, rule, toItsList, withoutForce);
    }

    @Override
    public String bypassKey(HostAccount account) {
        return account.id();
    }

    @Override
    public void setBypass(HostRepository repository, String rule, List<HostAccount> accounts) {
        if (!accounts.isEmpty()) {
            throw HostException.refused("GitLab has no list of accounts that may merge without a successful pipeline.");
        }
    }

    @Override
    public Map<String, Map<String, String>> gateSettings(HostRepository repository, String rule) {
        return gateParts().read(repository);
    }

    @Override
    public void setGateSettings(HostRepository repository, String part, @Nullable Map<String, String> settings) {
        gateParts().write(repository, part, settings);
    }

    @Override
    public void renameBranch(HostRepository repository, String branch, String name) {
        // What looks like a rename here is a copy and a deletion, so the old name is put back and the copy stays.
        HostBranch copy = branches.find(repository, branch)
                .orElseThrow(() -> HostException.refused(repository.fullName() + " has no branch " + branch + "."));
        branches.create(repository, name, copy.sha());
    }

    @Override
    public void createBranch(HostRepository repository, String name, String sha) {
        branches.create(repository, name, sha);
    }

    @Override
    public void deleteBranch(HostRepository repository, String name) {
        branches.delete(repository, name);
    }

    @Override
    public boolean reaches(HostRepository repository, String tip, String sha) {
        return history.reaches(repository, tip, sha);
    }

    @Override
    public HostRepository setDefaultBranch(HostRepository repository, String branch) {
        return Projects.read(projects.change(repository, Map.of("default_branch", branch)));
    }

    @Override
    public List<HostLanding> landings(HostRepository repository, String branch, String from, String to) {
        return new Landings(api, history, lists).between(repository, branch, from, to);
    }

    @Override
    public HostProposal.Opened propose(HostRepository repository, HostProposal proposal) {
        return new Proposals(api, contents).open(repository, proposal);
    }

    @Override
    public Optional<byte[]> file(HostRepository repository, String sha, String path, int limit) {
        return contents.file(repository, sha, path, limit);
    }

    @Override
    public List<String> filesIn(HostRepository repository, String sha, String folder) {
        return contents.filesIn(repository, sha, folder);
    }

    @Override
    public Optional<String> commitOf(HostRepository repository, String ref) {
        return features.ofRepository(
                repository, () -> new ProjectRefs(api, repository).commitOf(ref), Optional.empty());
    }

    @Override
    public List<Long> openMergeRequests(HostRepository repository) {
        return lists.open(repository);
    }

    @Override
    public List<Long> beingMerged(HostRepository repository, String branch, @Nullable String id) {
        return lists.beingMerged(repository, branch);
    }

    @Override
    public Optional<HostMergeRequest> mergeRequest(HostRepository repository, long number) {
        return features.ofMergeRequests(repository, () -> mergeRequests.find(repository, number), Optional.empty());
    }

    @Override
    public Optional<String> patchId(HostRepository repository, HostMergeRequest mergeRequest) {
        return mergeRequests.patchId(repository, mergeRequest);
    }

    @Override
    public Optional<String> solePusher(HostRepository repository, HostMergeRequest mergeRequest) {
        return new Pushes(api).solePusher(repository, mergeRequest);
    }

    @Override
    public List<String> ancestors(HostRepository repository, String sha, int limit) {
        return history.ancestors(repository, sha, limit);
    }

    @Override
    public Optional<List<HostMergeRequest.Review>> reviews(HostRepository repository, HostMergeRequest.Position known) {
        return features.ofMergeRequests(repository, () -> mergeRequests.reviews(repository, known), Optional.empty());
    }

    @Override
    public void requestReviews(HostRepository repository, long number, List<HostAccount> reviewers) {
        reviewRequests.ask(repository, number, reviewers);
    }

    @Override
    public void requestTeamReviews(HostRepository repository, long number, List<String> teamNames) {
        throw HostException.refused("GitLab has no teams to ask for a review. Ask their members.");
    }

    @Override
    public HostReviewers everAsked(HostRepository repository, long number) {
        return reviewRequests.everAsked(repository, number);
    }

    @Override
    public boolean dismissReview(
            HostRepository repository, long number, HostMergeRequest.Review review, String message) {
        // Only its giver can take one approval back. A bot can reset them all, which is more than is asked.
        return false;
    }

    @Override
    public Optional<HostDiscussion> discussion(HostRepository repository, long number) {
        return discussions.read(repository, number);
    }

    @Override
    public Optional<HostCi> ci() {
        return Optional.of(ci);
    }

    @Override
    public String statusContext(String branchOrRule) {
        // A pipeline outlives a change of target, and a status under the old name would stay in it.
        return ours.of("*");
    }

    @Override
    public Optional<HostStatus.Posted> status(
            HostRepository repository, String sha, @Nullable HostPipeline pipeline, String context) {
        return statuses.newest(repository, sha, pipeline, context);
    }

    @Override
    public void postStatus(HostRepository repository, String sha, @Nullable HostPipeline pipeline, HostStatus status) {
        statuses.post(repository, sha, pipeline, status);
    }

    @Override
    public HostStatus asShown(HostStatus status) {
        return Statuses.asShown(status);
    }

    @Override
    public String putComment(HostRepository repository, long number, @Nullable String knownId, String markdown) {
        return OurComment.put(new Notes(api, accounts, MergeRequests.path(repository, number)), knownId, markdown);
    }

    private GateParts gateParts() {
        return new GateParts(projects, protections, new RuleWriter(api));
    }
}
