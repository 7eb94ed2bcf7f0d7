package dev.countersign.hosts;

import java.net.URI;
import java.util.List;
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

    /** Who belongs to the namespace, and its teams. */
    HostPeople people(String namespace);

    List<HostRepository> repositories(String namespace);

    /** Leaves exactly one active webhook to this address, with this secret and the events that we need. */
    void installWebhook(String namespace, URI address, String secret);

    boolean hasWebhook(String namespace, URI address);

    /** Finds a repository by its stable id, under whatever name it has now. Empty when it is gone. */
    Optional<HostRepository> repository(String id);

    /** The teams and single accounts that may use the repository. */
    HostAccess access(HostRepository repository);

    List<HostBranch> branches(HostRepository repository);

    Optional<HostBranch> branch(HostRepository repository, String name);

    List<HostProtection> protections(HostRepository repository);

    /** Creates a rule for exactly this branch, refusing direct and forced pushes, unless one is there. */
    void protect(HostRepository repository, String branch);

    /**
     * Makes an existing rule require the status {@link StatusContext#of StatusContext.of(rule)}, of administrators too.
     * Keeps all else that is in force on the rule.
     *
     * @return the checks that the rule listed but had switched off, which are dropped since they would come on with ours
     */
    List<String> requireStatus(HostRepository repository, String rule);

    /** Takes our status out of what the rule requires, and changes nothing else. */
    void releaseStatus(HostRepository repository, String rule);

    /** Creates a rule of this name, in the host's own syntax. It refuses direct pushes unless told otherwise. */
    void createRule(HostRepository repository, String rule, boolean openToWriters);

    /** Of those who may push under the rule, leaves only these logins. It lets nobody push who could not. */
    void restrictPushes(HostRepository repository, String rule, Set<String> logins);

    /** Turns the rule's push list back on, force pushes off, or both. */
    void narrowPushes(HostRepository repository, String rule, boolean toItsList, boolean withoutForce);

    void renameBranch(HostRepository repository, String branch, String name);

    void createBranch(HostRepository repository, String name, String sha);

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

    List<Long> openMergeRequests(HostRepository repository);

    /** The number of the open merge request that has this id throughout the host, as hooks are told it. */
    Optional<Long> openMergeRequestWithId(HostRepository repository, String id);

    /** Commits and files belong to the head that is returned. Empty when there is no such merge request. */
    Optional<HostMergeRequest> mergeRequest(HostRepository repository, long number);

    /** The {@link PatchIds patch id} of exactly this head and merge base. Empty when the host cannot give that diff. */
    Optional<String> patchId(HostRepository repository, HostMergeRequest mergeRequest);

    /** Up to {@code limit} ancestors of the commit, nearest first, and a merged branch ahead of what it was merged into. */
    List<String> ancestors(HostRepository repository, String sha, int limit);

    /** The newest status with this context on the commit, whoever posted it. */
    Optional<HostStatus.Posted> status(HostRepository repository, String sha, String context);

    void postStatus(HostRepository repository, String sha, HostStatus status);

    /**
     * Sets the text of our one comment on the merge request, and creates the comment if it is missing.
     *
     * @param knownId what the last call returned. Without it the comment is looked for, so a retry never adds a second.
     * @return the comment's id
     */
    String putComment(HostRepository repository, long number, @Nullable String knownId, String markdown);
}
