package dev.countersign.testing.fake;

import dev.countersign.hosts.HostStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What people do on a fake host, in words that fit every one. Each act sends the webhooks that the real host would. */
public interface FakeHost extends AutoCloseable {
    record Account(String id, String login) {}

    /** A commit status, with its state in our words whatever the host calls it. */
    record Status(String context, HostStatus.State state, String description) {}

    /** A run of the host's CI, which has started. */
    interface Run {
        String id();

        /** The OIDC token of one of its jobs, issued at this time. */
        String token(String audience, Instant now);

        /** Ends it, leaving each report as an artifact in the way that the docs ask. The key is a GitLab report type, such as sast. */
        void finish(boolean succeeded, Map<String, byte[]> reports);
    }

    interface Repo {
        String id();

        /** Starts a missing branch from main. Returns the commit, or empty if the branch's protection refuses the push. */
        Optional<String> push(Account who, String branch, Map<String, String> files);

        String tip(String branch);

        long open(Account who, String source, String target);

        /** Forks the repository, commits to a branch of this name there, and opens that against main. */
        long openFromFork(Account who, String branch, Map<String, String> files);

        String head(long number);

        void retitle(long number, String title);

        void approve(long number, Account who);

        /** Takes back, or dismisses, the account's approval. */
        void unapprove(long number, Account who);

        /** Returns its id. */
        String comment(long number, Account who, String text);

        void editComment(long number, String id, Account who, String text);

        void deleteComment(long number, String id, Account who);

        /** An annotated tag, where the host tells the two kinds apart. */
        void tag(String name, String sha);

        /** Returns whether the host allowed it. */
        boolean merge(long number, Account who);

        /** The newest status on the head whose name is like ours, where the host looks for it when merging. */
        Optional<Status> status(long number);

        List<String> comments(long number);

        List<String> requestedReviewers(long number);

        /** As an administrator can: removes all that protects the branch, and whatever requires our status. */
        void unprotect(String branch);

        /** A run for a push to the branch. */
        Run runOnBranch(String branch);

        /** A run for the merge request, which tests a merge commit where the host does that. */
        Run runOnMergeRequest(long number);
    }

    FakeServer server();

    FakeWebhooks webhooks();

    /** The input of {@code hostConnectionCreate}. Its credential has the least rights that the docs ask for. */
    Map<String, Object> connection();

    /** Ends the credential. Returns the fields of {@code hostConnectionUpdate} that give a new one. */
    Map<String, Object> revokeCredential();

    Account user(String login);

    /** An organization or top-level group that the credential can import. */
    void namespace(String name, Account owner);

    /** A team, or a subgroup. Its members may read and review the namespace's repositories. Returns its id. */
    String team(String namespace, String name, Account... members);

    void leaveTeam(String namespace, String name, Account who);

    /** Its branch main has one commit and no protection. */
    Repo repository(String namespace, String name, Account... writers);

    @Override
    void close();
}
