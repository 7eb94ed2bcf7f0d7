package dev.countersign.hosts.gitea;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEndpoint;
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
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One connection to Gitea or Forgejo. Each part of its API has a class of its own. */
final class GiteaHost implements GitHost {
    private final Api api;
    private final Dialect dialect;
    private final StatusContext ours;
    private final Accounts accounts;
    private final Organizations organizations;
    private final Webhooks webhooks;
    private final Repositories repositories;
    private final Protections protections;
    private final Contents contents;
    private final PullRequests pullRequests;
    private final History history;
    private final Statuses statuses;
    private final ReviewRequests reviewRequests;
    private final Landings landings;
    private final Proposals proposals;

    GiteaHost(Api api, Dialect dialect, HostEndpoint endpoint) {
        this.api = api;
        this.dialect = dialect;
        ours = endpoint.statusContext();
        accounts = new Accounts(api, endpoint.accountId());
        organizations = new Organizations(api, accounts);
        webhooks = new Webhooks(api, dialect);
        repositories = new Repositories(api);
        protections = new Protections(api, dialect, ours, repositories);
        contents = new Contents(api);
        statuses = new Statuses(api, dialect, ours);
        pullRequests = new PullRequests(api, dialect, accounts, repositories, statuses);
        history = new History(api);
        reviewRequests = new ReviewRequests(api);
        landings = new Landings(api);
        proposals = new Proposals(api, contents);
    }

    @Override
    public HostAccount self() {
        Json account = accounts.self();
        KindCheck.require(dialect, api, account);
        return Accounts.read(account);
    }

    @Override
    public Optional<HostNamespace> namespace(String name) {
        return organizations.find(name);
    }

    @Override
    public HostPeople people(String namespace) {
        return organizations.people(namespace);
    }

    @Override
    public List<HostRepository> repositories(String namespace) {
        return organizations.repositories(namespace);
    }

    @Override
    public void installWebhook(String namespace, URI address, String secret) {
        webhooks.install(namespace, address, secret);
    }

    @Override
    public boolean hasWebhook(String namespace, URI address) {
        return webhooks.isInstalled(namespace, address);
    }

    @Override
    public void removeWebhook(String namespace, URI address) {
        webhooks.remove(namespace, address);
    }

    @Override
    public List<String> missingRights(String namespace) {
        return new Rights(api).missing(namespace);
    }

    @Override
    public boolean isPrivate(HostRepository repository) {
        return repositories.confirm(repository).at("private").flag();
    }

    @Override
    public Optional<HostRepository> repository(String id) {
        return repositories.find(id);
    }

    @Override
    public HostAccess access(HostRepository repository) {
        return repositories.access(repository);
    }

    @Override
    public List<HostBranch> branches(HostRepository repository) {
        return repositories.branches(repository);
    }

    @Override
    public Optional<HostBranch> branch(HostRepository repository, String name) {
        return repositories.branch(repository, name);
    }

    @Override
    public List<HostProtection> protections(HostRepository repository) {
        return protections.rules(repository).stream().map(Rule::describe).toList();
    }

    @Override
    public void protect(HostRepository repository, String branch) {
        protections.protect(repository, branch);
    }

    @Override
    public List<String> requireStatus(HostRepository repository, String rule) {
        return protections.requireStatus(repository, rule);
    }

    @Override
    public void releaseStatus(HostRepository repository, String rule) {
        protections.releaseStatus(repository, rule);
    }

    @Override
    public void createRule(HostRepository repository, String rule, boolean openToWriters) {
        protections.createRule(repository, rule, openToWriters);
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
        return BypassList.key(account.login());
    }

    @Override
    public void setBypass(HostRepository repository, String rule, List<HostAccount> accounts) {
        protections.setBypass(repository, rule, accounts);
    }

    @Override
    public Map<String, Map<String, String>> gateSettings(HostRepository repository, String rule) {
        return protections.settings(repository);
    }

    @Override
    public void setGateSettings(HostRepository repository, String part, @Nullable Map<String, String> settings) {
        protections.setSettings(repository, part, settings);
    }

    @Override
    public void renameBranch(HostRepository repository, String branch, String name) {
        repositories.renameBranch(repository, branch, name);
    }

    @Override
    public void createBranch(HostRepository repository, String name, String sha) {
        repositories.createBranch(repository, name, sha);
    }

    @Override
    public void deleteBranch(HostRepository repository, String name) {
        repositories.deleteBranch(repository, name);
    }

    @Override
    public boolean reaches(HostRepository repository, String tip, String sha) {
        return landings.reaches(repository, tip, sha);
    }

    @Override
    public HostRepository setDefaultBranch(HostRepository repository, String branch) {
        return repositories.setDefaultBranch(repository, branch);
    }

    @Override
    public List<HostLanding> landings(HostRepository repository, String branch, String from, String to) {
        return landings.between(repository, branch, from, to);
    }

    @Override
    public HostProposal.Opened propose(HostRepository repository, HostProposal proposal) {
        return proposals.open(repository, proposal);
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
        Optional<String> commit = new RepositoryRefs(api, repository).commitOf(ref);
        if (commit.isEmpty()) {
            repositories.confirm(repository);
        }
        return commit;
    }

    @Override
    public List<Long> openMergeRequests(HostRepository repository) {
        return pullRequests.open(repository);
    }

    @Override
    public List<Long> beingMerged(HostRepository repository, String branch, @Nullable String id) {
        return pullRequests.openWithId(repository, id);
    }

    @Override
    public Optional<HostMergeRequest> mergeRequest(HostRepository repository, long number) {
        return pullRequests.find(repository, number);
    }

    @Override
    public Optional<String> patchId(HostRepository repository, HostMergeRequest mergeRequest) {
        return history.patchId(repository, mergeRequest);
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
    public String statusContext(String branchOrRule) {
        return ours.of(branchOrRule);
    }

    @Override
    public Optional<HostStatus.Posted> status(
            HostRepository repository, String sha, @Nullable HostPipeline pipeline, String context) {
        return statuses.newest(repository, sha, context);
    }

    @Override
    public void postStatus(HostRepository repository, String sha, @Nullable HostPipeline pipeline, HostStatus status) {
        statuses.post(repository, sha, status);
    }

    @Override
    public String putComment(HostRepository repository, long number, @Nullable String knownId, String markdown) {
        return OurComment.put(new Comments(api, accounts, repository, number), knownId, markdown);
    }

    @Override
    public HostStatus asShown(HostStatus status) {
        return Statuses.asShown(status);
    }

    @Override
    public Optional<List<HostMergeRequest.Review>> reviews(HostRepository repository, HostMergeRequest.Position known) {
        return pullRequests.reviews(repository, known);
    }

    @Override
    public void requestReviews(HostRepository repository, long number, List<HostAccount> reviewers) {
        reviewRequests.ask(repository, number, reviewers);
    }

    @Override
    public void requestTeamReviews(HostRepository repository, long number, List<String> teamNames) {
        reviewRequests.askTeams(repository, number, teamNames);
    }

    @Override
    public HostReviewers everAsked(HostRepository repository, long number) {
        return reviewRequests.everAsked(repository, number);
    }

    @Override
    public boolean dismissReview(
            HostRepository repository, long number, HostMergeRequest.Review review, String message) {
        new Reviews(api).dismiss(repository, number, review.id(), message);
        return true;
    }

    @Override
    public Optional<HostDiscussion> discussion(HostRepository repository, long number) {
        return new Comments(api, accounts, repository, number).discussion();
    }

    @Override
    public Optional<Map<String, HostComment>> reviewCopies(HostRepository repository, long number) {
        return new Comments(api, accounts, repository, number).reviewCopies();
    }
}
