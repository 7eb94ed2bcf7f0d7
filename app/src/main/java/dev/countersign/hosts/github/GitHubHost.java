package dev.countersign.hosts.github;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostMergeGroup;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.HostProperty;
import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostReviewers;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.OurComment;
import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One connection to GitHub, which serves every installation of its App. Each part of the API has a class of its own. */
final class GitHubHost implements GitHost {
    private final GitHubApp app;
    private final Accounts accounts;
    private final Organizations organizations;
    private final Repositories repositories;
    private final Contents contents;

    GitHubHost(GitHubApp app, AppCache cache, @Nullable String accountId) {
        this.app = app;
        accounts = new Accounts(app, cache, accountId);
        organizations = new Organizations(app);
        repositories = new Repositories(app, cache);
        contents = new Contents(app);
    }

    @Override
    public HostAccount self() {
        return accounts.self();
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
        return repositories.of(organizations.require(namespace));
    }

    @Override
    public void installWebhook(String namespace, URI address, String secret) {
        Webhooks.install(app, namespace, address, secret);
    }

    @Override
    public boolean hasWebhook(String namespace, URI address) {
        return Webhooks.isInstalled(app, namespace, address);
    }

    @Override
    public @Nullable Instant redeliver(@Nullable Instant since) {
        return Redeliveries.resend(app.asApp(), since);
    }

    @Override
    public void removeWebhook(String namespace, URI address) {
        // The App's one webhook serves its other installations too, and the API cannot switch it off.
    }

    @Override
    public Optional<String> leftAfterRemoval(String namespace) {
        return Optional.of(
                "An owner of " + namespace
                        + " has to uninstall the GitHub App, in the organization's settings under GitHub Apps. Until then it keeps its permissions, and GitHub goes on sending its events.");
    }

    @Override
    public List<String> missingRights(String namespace) {
        return Webhooks.missingRights(app, namespace);
    }

    @Override
    public boolean isPrivate(HostRepository repository) {
        return repositories.isPrivate(repository);
    }

    @Override
    public Optional<HostRepository> repository(String id) {
        return repositories.find(id);
    }

    @Override
    public Optional<HostRepository> repository(HostRepository lastKnown) {
        return repositories.find(lastKnown);
    }

    @Override
    public List<HostProperty> properties(HostRepository repository) {
        return Settings.properties(repo(repository));
    }

    @Override
    public HostAccess access(HostRepository repository) {
        return Settings.access(repo(repository));
    }

    @Override
    public HostAccess grants(HostRepository repository) {
        return Settings.grants(repo(repository));
    }

    @Override
    public List<HostBranch> branches(HostRepository repository) {
        return Branches.all(repo(repository));
    }

    @Override
    public Optional<HostBranch> branch(HostRepository repository, String name) {
        return confirmed(repository, Branches.find(repo(repository), name));
    }

    @Override
    public List<HostProtection> protections(HostRepository repository) {
        return Branches.protections(repo(repository), app.id(repository));
    }

    @Override
    public void protect(HostRepository repository, String branch) {
        if (branch(repository, branch).map(HostBranch::rule).isEmpty()) {
            createRule(repository, branch, false);
        }
    }

    @Override
    public List<String> requireStatus(HostRepository repository, String rule) {
        protectionsOf(repository).requireStatus(rule);
        return List.of();
    }

    @Override
    public void releaseStatus(HostRepository repository, String rule) {
        protectionsOf(repository).releaseStatus(rule);
    }

    @Override
    public void createRule(HostRepository repository, String rule, boolean openToWriters) {
        protectionsOf(repository).create(rule, openToWriters);
    }

    @Override
    public void restrictPushes(HostRepository repository, String rule, Set<String> logins) {
        // Whoever could push past our ruleset could also merge without our status, so it lets nobody push.
        protectionsOf(repository).narrow(rule, true, true);
    }

    @Override
    public void narrowPushes(HostRepository repository, String rule, boolean toItsList, boolean withoutForce) {
        protectionsOf(repository).narrow(rule, toItsList, withoutForce);
    }

    @Override
    public String bypassKey(HostAccount account) {
        return account.id();
    }

    @Override
    public void setBypass(HostRepository repository, String rule, List<HostAccount> accounts) {
        protectionsOf(repository).setBypass(rule, accounts);
    }

    @Override
    public Map<String, Map<String, String>> gateSettings(HostRepository repository, String rule) {
        return new GateParts(repo(repository)).read(rule);
    }

    @Override
    public void setGateSettings(HostRepository repository, String part, @Nullable Map<String, String> settings) {
        new GateParts(repo(repository)).write(part, settings);
    }

    @Override
    public void renameBranch(HostRepository repository, String branch, String name) {
        Branches.rename(repo(repository), branch, name);
    }

    @Override
    public void createBranch(HostRepository repository, String name, String sha) {
        Branches.create(repo(repository), name, sha);
    }

    @Override
    public void deleteBranch(HostRepository repository, String name) {
        if (confirmed(repository, repo(repository).tip(name)).isPresent()) {
            repo(repository).delete("/git/refs/heads/" + Call.encodeKeepingSlashes(name), Need.CONTENTS);
        }
    }

    @Override
    public boolean reaches(HostRepository repository, String tip, String sha) {
        boolean reached = History.reaches(repo(repository), tip, sha);
        if (!reached) {
            repositories.confirm(repository);
        }
        return reached;
    }

    @Override
    public HostRepository setDefaultBranch(HostRepository repository, String branch) {
        return repositories.setDefaultBranch(repository, branch);
    }

    @Override
    public List<HostLanding> landings(HostRepository repository, String branch, String from, String to) {
        return new Landings(repo(repository), branch).between(from, to);
    }

    @Override
    public HostProposal.Opened propose(HostRepository repository, HostProposal proposal) {
        return Proposals.open(repo(repository), proposal);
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
        return confirmed(repository, new RepositoryRefs(repo(repository)).commitOf(ref));
    }

    @Override
    public List<Long> openMergeRequests(HostRepository repository) {
        return PullRequests.open(repo(repository));
    }

    @Override
    public List<Long> beingMerged(HostRepository repository, String branch, @Nullable String id) {
        return List.of();
    }

    @Override
    public Optional<HostMergeRequest> mergeRequest(HostRepository repository, long number) {
        return confirmed(repository, PullRequests.find(repo(repository), app.graphql(repository), number));
    }

    @Override
    public Optional<String> patchId(HostRepository repository, HostMergeRequest mergeRequest) {
        return History.patchId(repo(repository), mergeRequest);
    }

    @Override
    public Optional<String> solePusher(HostRepository repository, HostMergeRequest mergeRequest) {
        return new Pushes(repo(repository)).solePusher(mergeRequest);
    }

    @Override
    public List<String> ancestors(HostRepository repository, String sha, int limit) {
        return History.ancestors(repo(repository), sha, limit);
    }

    @Override
    public Optional<List<HostMergeRequest.Review>> reviews(HostRepository repository, HostMergeRequest.Position known) {
        return PullRequests.reviews(repo(repository), known);
    }

    @Override
    public void requestReviews(HostRepository repository, long number, List<HostAccount> reviewers) {
        new ReviewRequests(repo(repository), number).ask(reviewers);
    }

    @Override
    public void requestTeamReviews(HostRepository repository, long number, List<String> teamNames) {
        new ReviewRequests(repo(repository), number).askTeams(teamNames);
    }

    @Override
    public HostReviewers everAsked(HostRepository repository, long number) {
        return new ReviewRequests(repo(repository), number).everAsked();
    }

    @Override
    public boolean dismissReview(
            HostRepository repository, long number, HostMergeRequest.Review review, String message) {
        Reviews.dismiss(repo(repository), number, review.id(), message);
        return true;
    }

    @Override
    public Optional<HostDiscussion> discussion(HostRepository repository, long number) {
        return Discussions.read(app.graphql(repository), number, accounts.ownId());
    }

    @Override
    public List<HostMergeGroup> mergeGroups(HostRepository repository) {
        return MergeQueues.groups(repo(repository), app.graphql(repository));
    }

    @Override
    public Optional<HostCi> ci() {
        return Optional.of(new Actions(app));
    }

    @Override
    public String statusContext(String branchOrRule) {
        return app.contexts().of(branchOrRule);
    }

    @Override
    public Optional<HostStatus.Posted> status(
            HostRepository repository, String sha, @Nullable HostPipeline pipeline, String context) {
        return Statuses.newest(repo(repository), sha, context);
    }

    @Override
    public void postStatus(HostRepository repository, String sha, @Nullable HostPipeline pipeline, HostStatus status) {
        Statuses.post(repo(repository), sha, status);
    }

    @Override
    public HostStatus asShown(HostStatus status) {
        return Statuses.asShown(status);
    }

    @Override
    public String putComment(HostRepository repository, long number, @Nullable String knownId, String markdown) {
        return OurComment.put(new Comments(repo(repository), number, accounts), knownId, markdown);
    }

    private Repo repo(HostRepository repository) {
        return app.repo(repository);
    }

    private Protections protectionsOf(HostRepository repository) {
        return new Protections(repo(repository), app.id(repository));
    }

    private <T> Optional<T> confirmed(HostRepository repository, Optional<T> found) {
        if (found.isEmpty()) {
            repositories.confirm(repository);
        }
        return found;
    }
}
