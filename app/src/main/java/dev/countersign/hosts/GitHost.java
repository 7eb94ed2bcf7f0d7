package dev.countersign.hosts;

import java.net.URI;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a Git host. Every list is read whole or not at all. A call that fails throws {@link HostException}.
 * Never call it inside a transaction.
 */
public interface GitHost {

    /** The account that the credential belongs to. */
    HostAccount self();

    /** Empty when there is no such namespace, or the credential cannot see it. */
    Optional<HostNamespace> namespace(String name);

    /** The namespace with this id: under its old name or, on a host that can look it up by id, under a new one. */
    default Optional<HostNamespace> namespace(HostNamespace lastKnown) {
        return namespace(lastKnown.name()).filter(found -> found.id().equals(lastKnown.id()));
    }

    /** Who belongs to the namespace, and its teams. */
    HostPeople people(String namespace);

    List<HostRepository> repositories(String namespace);

    /** Leaves exactly one active webhook to this address, with this secret and the events that we need. */
    void installWebhook(String namespace, URI address, String secret);

    boolean hasWebhook(String namespace, URI address);

    /** On a host where a namespace's webhook does not cover its repositories, gives this one its own if it lacks it. */
    default void watch(HostRepository repository, URI address, String secret) {}

    /** Removes the namespace's webhooks to this address, if there are any and the host lets us. */
    void removeWebhook(String namespace, URI address);

    /** Undoes {@link #watch}. */
    default void unwatch(HostRepository repository, URI address) {}

    /** A sentence on what only a person can remove once we have left the namespace. Makes no request. */
    default Optional<String> leftAfterRemoval(String namespace) {
        return Optional.empty();
    }

    /**
     * A sentence for each scope, role, permission or event that we need in the namespace and lack, or one that says it
     * cannot be seen. Changes nothing, though on Gitea it aims writes at a name that cannot exist.
     */
    List<String> missingRights(String namespace);

    /**
     * Has the host send again what it failed to deliver, if it can.
     *
     * @param since what the last call returned; null for as far back as the host remembers
     * @return the host's time before which nothing is left to send
     */
    default @Nullable Instant redeliver(@Nullable Instant since) {
        return since;
    }

    /** Finds a repository by its stable id, under whatever name it has now. Empty when it is gone. */
    Optional<HostRepository> repository(String id);

    /** The same, for less on a host that finds repositories by name. */
    default Optional<HostRepository> repository(HostRepository lastKnown) {
        return repository(lastKnown.id());
    }

    /** Whether only those whom {@link #access} lists, and the host's administrators, can read it. */
    boolean isPrivate(HostRepository repository);

    /** The repository's custom properties that are set. */
    default List<HostProperty> properties(HostRepository repository) {
        return List.of();
    }

    /** The teams and single accounts that may use the repository. */
    HostAccess access(HostRepository repository);

    /** Like {@link #access}, but with accounts only by a grant of their own, where the host tells the two apart. */
    default HostAccess grants(HostRepository repository) {
        return access(repository);
    }

    List<HostBranch> branches(HostRepository repository);

    Optional<HostBranch> branch(HostRepository repository, String name);

    List<HostProtection> protections(HostRepository repository);

    /** Creates a rule for exactly this branch, refusing direct and forced pushes, unless one is there. */
    void protect(HostRepository repository, String branch);

    /**
     * Makes an existing rule require the status {@link #statusContext statusContext(rule)}, of administrators too.
     * Keeps all else that is in force on the rule.
     *
     * @return the checks that the rule listed but had switched off, which are dropped since they would come on with ours
     */
    List<String> requireStatus(HostRepository repository, String rule);

    /**
     * Takes our status out of what the rule requires, and changes nothing else. A gate {@link HostKind.StatusGate#BY_PIPELINE}
     * knows no names, so there it ends the gate for every prefix, and must not be called to drop an old one.
     */
    void releaseStatus(HostRepository repository, String rule);

    /** Creates a rule of this name, in the host's own syntax. It refuses direct pushes unless told otherwise. */
    void createRule(HostRepository repository, String rule, boolean openToWriters);

    /** Of those who may push under the rule, leaves only these logins. It lets nobody push who could not. */
    void restrictPushes(HostRepository repository, String rule, Set<String> logins);

    /** Turns the rule's push list back on, force pushes off, or both. */
    void narrowPushes(HostRepository repository, String rule, boolean toItsList, boolean withoutForce);

    /** The entry of {@link HostProtection#bypassers} that stands for the account. Makes no request. */
    String bypassKey(HostAccount account);

    /**
     * Lets exactly these accounts merge past the rule, and no team or role. Refuses if the host leaves one out, or if
     * there are accounts and the rule has no {@link HostProtection#bypassers}.
     */
    void setBypass(HostRepository repository, String rule, List<HostAccount> accounts);

    /**
     * All that our writes for this rule or branch could change, and perhaps more: by each part that exists, its settings
     * as text. Parts have names that are stable and fit to be shown. A list has a key for each element, and a required
     * check is {@link HostProtection#CHECK} and its context.
     */
    Map<String, Map<String, String>> gateSettings(HostRepository repository, String rule);

    /**
     * Makes an existing part so, or with null deletes it unless it is gone. Where the host couples settings or drops an
     * entry the result can differ, which only another reading shows.
     */
    void setGateSettings(HostRepository repository, String part, @Nullable Map<String, String> settings);

    void renameBranch(HostRepository repository, String branch, String name);

    void createBranch(HostRepository repository, String name, String sha);

    /** Does nothing if there is no such branch. */
    void deleteBranch(HostRepository repository, String name);

    /** Whether the commit is that tip or one of its ancestors. */
    boolean reaches(HostRepository repository, String tip, String sha);

    /** Returns the repository as it is afterwards. */
    HostRepository setDefaultBranch(HostRepository repository, String branch);

    /** How the branch got from one tip to the other, newest first. */
    List<HostLanding> landings(HostRepository repository, String branch, String from, String to);

    HostProposal.Opened propose(HostRepository repository, HostProposal proposal);

    /**
     * The bytes of a file at a commit. Empty only when the host says that there is no such file. A longer file is cut
     * after {@code limit + 1} bytes, so that the caller can tell.
     */
    Optional<byte[]> file(HostRepository repository, String sha, String path, int limit);

    /**
     * The names of all that is directly in the folder and is no folder, sorted. Empty only when there is no such folder, or
     * it holds only folders.
     *
     * @param folder without a slash at either end; empty for the root
     */
    List<String> filesIn(HostRepository repository, String sha, String folder);

    /**
     * The commit of a branch, of a tag, or with an id that starts so. Any writer can make a branch, so a name that fits
     * several is refused, and a whole id is never taken for a name.
     */
    Optional<String> commitOf(HostRepository repository, String ref);

    List<Long> openMergeRequests(HostRepository repository);

    /**
     * The open merge requests that the host may be merging into the branch at this moment, for a pre-receive hook.
     *
     * @param id what the hook was told: the merge request's id throughout the host, or null where hooks are told none
     */
    List<Long> beingMerged(HostRepository repository, String branch, @Nullable String id);

    /** Commits and files belong to the head that is returned. Empty when there is no such merge request. */
    Optional<HostMergeRequest> mergeRequest(HostRepository repository, long number);

    /** The {@link PatchIds patch id} of exactly this head and merge base. Empty when the host cannot give that diff. */
    Optional<String> patchId(HostRepository repository, HostMergeRequest mergeRequest);

    /**
     * The id of the one account that pushed every commit of this head, by the host's record of pushes and never by
     * what commits say. Empty for a fork and in any doubt. That record can lag a push, so empty may not be final.
     */
    Optional<String> solePusher(HostRepository repository, HostMergeRequest mergeRequest);

    /** Up to {@code limit} ancestors of the commit, nearest first, and a merged branch ahead of what it was merged into. */
    List<String> ancestors(HostRepository repository, String sha, int limit);

    /**
     * Its reviews as {@link #mergeRequest} would give them, in two reads unless they fill more than a page. Empty unless
     * they are whole, the repository's name is still that of its id, and the merge request is still open and there.
     */
    Optional<List<HostMergeRequest.Review>> reviews(HostRepository repository, HostMergeRequest.Position known);

    /** Asks these accounts for a review, and keeps whoever has been asked already. */
    void requestReviews(HostRepository repository, long number, List<HostAccount> reviewers);

    /** The same for teams, by {@link HostPeople.Team#name}. A host without teams refuses. */
    void requestTeamReviews(HostRepository repository, long number, List<String> teamNames);

    /** Everyone who is asked for a review, or ever was, as far as the host tells. */
    HostReviewers everAsked(HostRepository repository, long number);

    /**
     * Withdraws a verdict, unless that has been done.
     *
     * @return false on a host that cannot withdraw one person's approval
     */
    boolean dismissReview(HostRepository repository, long number, HostMergeRequest.Review review, String message);

    /** In one read unless it fills more than a page. Empty when it cannot be had whole. */
    Optional<HostDiscussion> discussion(HostRepository repository, long number);

    /**
     * On a host that keeps the text of a review twice, the copy that people see and can edit, by the review's id. Empty
     * if they cannot be had whole.
     */
    default Optional<Map<String, HostComment>> reviewCopies(HostRepository repository, long number) {
        return Optional.of(Map.of());
    }

    /** The groups that its merge queues are testing now. */
    default List<HostMergeGroup> mergeGroups(HostRepository repository) {
        return List.of();
    }

    /** Empty on a host whose CI we do not read. */
    default Optional<HostCi> ci() {
        return Optional.empty();
    }

    /** The name of our status for a target branch, or for the rule that protects it. Makes no request. */
    String statusContext(String branchOrRule);

    /** The newest status with this context on the commit, or in the merge request's pipeline, whoever posted it. */
    Optional<HostStatus.Posted> status(
            HostRepository repository, String sha, @Nullable HostPipeline pipeline, String context);

    /** Reads nothing. */
    void postStatus(HostRepository repository, String sha, @Nullable HostPipeline pipeline, HostStatus status);

    /** The status as {@link #status} gives it back once it is posted. Makes no request. */
    HostStatus asShown(HostStatus status);

    /**
     * Sets the text of our one comment on the merge request, and creates the comment if it is missing.
     *
     * @param knownId what the last call returned, with which nothing is read. If that is missing or gone, the comment is
     *     looked for, so a retry never adds a second
     * @return the comment's id
     */
    String putComment(HostRepository repository, long number, @Nullable String knownId, String markdown);
}
