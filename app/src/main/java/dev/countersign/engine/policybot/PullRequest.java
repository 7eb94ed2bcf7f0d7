package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot as rules see it, for one evaluation. A fact that can be unknown is reached only through a method that
 * throws {@link UnanswerableException} when it is, so that no rule can mistake a part for the whole.
 */
final class PullRequest {
    /** Among so few, searching is quicker than building an index. */
    private static final int FEW_PEOPLE = 16;

    private final Snapshot snapshot;
    private final Change change;
    private final @Nullable Directory directory;
    private final List<Snapshot.Fact> unknown;
    private @Nullable Map<String, Snapshot.Person> people;
    private @Nullable List<Change.ChangedFile> files;
    private @Nullable List<Change.Commit> mainline;
    private @Nullable CodeOwners codeOwners;
    private final List<Ballot> ballots = new ArrayList<>();

    /** With no directory, the snapshot has the people, and the policy calls them by their usernames. */
    PullRequest(Snapshot snapshot, @Nullable Directory directory) {
        this(snapshot, directory, snapshot.unknown());
    }

    private PullRequest(Snapshot snapshot, @Nullable Directory directory, List<Snapshot.Fact> unknown) {
        this.snapshot = snapshot;
        this.directory = directory;
        this.change = snapshot.mergeRequest();
        this.unknown = unknown;
    }

    /** Takes what could be read for all that there is. Only a reason to block may be drawn from it. */
    PullRequest asFarAsRead() {
        return new PullRequest(snapshot, directory, List.of());
    }

    Instant now() {
        return snapshot.now();
    }

    String repository() {
        return snapshot.project().path();
    }

    String author() {
        return change.author();
    }

    boolean isDraft() {
        return change.draft();
    }

    String title() {
        return change.title();
    }

    String sourceBranch() {
        return change.sourceBranch();
    }

    String targetBranch() {
        return change.targetBranch();
    }

    /** The description, as if it were a comment by the author. */
    Change.Comment body() {
        Instant at = Objects.requireNonNullElse(change.createdAt(), Instant.EPOCH);
        return Change.Comment.of(author(), change.body(), at, change.bodyEditedAt(), null);
    }

    boolean hasDiff(@Nullable String patchId) {
        return patchId != null && !patchId.isBlank() && patchId.equals(change.patchId());
    }

    List<String> labels() {
        return whole(Snapshot.Fact.LABELS, change.labels());
    }

    List<Change.Review> reviews() {
        return whole(Snapshot.Fact.REVIEWS, change.reviews());
    }

    List<Change.Comment> comments() {
        return whole(Snapshot.Fact.COMMENTS, change.comments());
    }

    Map<String, String> statuses() {
        return whole(Snapshot.Fact.STATUSES, change.statuses());
    }

    Map<String, List<String>> workflows() {
        return whole(Snapshot.Fact.WORKFLOWS, change.workflows());
    }

    Map<String, Snapshot.Property> properties() {
        return whole(Snapshot.Fact.PROPERTIES, snapshot.project().properties());
    }

    List<Snapshot.Person> people() {
        return whole(Snapshot.Fact.USERS, directory == null ? snapshot.users() : directory.people());
    }

    boolean hasDirectory() {
        return directory != null;
    }

    /** Of those among these names that stand for someone. */
    List<String> usernames(List<String> names) {
        if (directory == null || names.isEmpty()) {
            return names;
        }
        return names.stream()
                .map(Directory::key)
                .map(directory.usernames()::get)
                .filter(Objects::nonNull)
                .toList();
    }

    /** Having no members on record must not pass for having none, or a rule aimed at them would be skipped. */
    void requireKnown(String teamOrOrganization) {
        if (directory == null || directory.unknownOrganizations().isEmpty()) {
            return;
        }
        String organization = Directory.organizationOf(teamOrOrganization);
        if (directory.unknownOrganizations().contains(Directory.key(organization))) {
            throw new UnanswerableException(
                    EvaluationError.Code.INVALID_APPROVERS,
                    "The members of " + Wording.quote(teamOrOrganization) + " are not known, because "
                            + Wording.quote(organization)
                            + " has not been imported. Import it, or take it out of the policy.");
        }
    }

    /**
     * Whether an act that saw one commit came after the push of another. The server's push times are when it learnt of
     * each push, which can be later than an approval of that very commit. Offline they are taken as exact.
     */
    boolean isKnownToFollow(@Nullable String seen, String pushed) {
        if (directory == null || seen == null) {
            return false;
        }
        for (Change.Commit commit : mainline()) {
            if (commit.sha().equals(seen)) {
                return true;
            }
            if (commit.sha().equals(pushed)) {
                return false;
            }
        }
        return false;
    }

    /** Null for someone who has no permission or membership. */
    Snapshot.@Nullable Person person(String username) {
        List<Snapshot.Person> all = people();
        if (all.size() <= FEW_PEOPLE) {
            for (int i = all.size() - 1; i >= 0; i--) {
                if (all.get(i).username().equals(username)) {
                    return all.get(i);
                }
            }
            return null;
        }
        if (people == null) {
            Map<String, Snapshot.Person> byName = new HashMap<>();
            for (Snapshot.Person person : all) {
                byName.put(person.username(), person);
            }
            people = byName;
        }
        return people.get(username);
    }

    /** A rename is its old path deleted, with no lines, and its new path added. */
    List<Change.ChangedFile> files() {
        if (files == null) {
            List<Change.ChangedFile> all = new ArrayList<>();
            List<Change.ChangedFile> changed = whole(Snapshot.Fact.FILES, change.files());
            for (int i = 0; i < changed.size(); i++) {
                Change.ChangedFile file = changed.get(i);
                if (file.status() != Change.FileStatus.RENAMED) {
                    all.add(file);
                    continue;
                }
                if (file.previousPath() == null) {
                    throw missing(
                            "The former path of the renamed file " + Wording.quote(file.path()) + " is not known.");
                }
                all.add(new Change.ChangedFile(file.previousPath(), Change.FileStatus.DELETED, null, 0, 0));
                all.add(new Change.ChangedFile(
                        file.path(), Change.FileStatus.ADDED, null, file.additions(), file.deletions()));
            }
            files = all;
        }
        return files;
    }

    /** All of them, oldest first. */
    List<Change.Commit> commits() {
        // Called for its check that the list is whole.
        return mainline().isEmpty() ? List.of() : change.commits();
    }

    /** The commits from the head along first parents, newest first. */
    List<Change.Commit> mainline() {
        if (mainline == null) {
            List<Change.Commit> all = whole(Snapshot.Fact.COMMITS, change.commits());
            List<Change.Commit> line = new ArrayList<>(all.size());
            // The bound on the size ends a cycle of parents.
            for (int at = find(all, change.headSha(), all.size()); at >= 0 && line.size() < all.size(); ) {
                Change.Commit commit = all.get(at);
                line.add(commit);
                at = commit.parents().isEmpty()
                        ? -1
                        : find(all, commit.parents().get(0), at);
            }
            if (line.isEmpty() && !(change.headSha().isEmpty() && all.isEmpty())) {
                throw missing("The head commit " + Wording.quote(change.headSha())
                        + " is not among the commits, so they are not all known.");
            }
            mainline = line;
        }
        return mainline;
    }

    Ballot ballot(RuleOptions options) {
        for (int i = 0; i < ballots.size(); i++) {
            if (ballots.get(i).isUnder(options)) {
                return ballots.get(i);
            }
        }
        Ballot ballot = new Ballot(this, options);
        ballots.add(ballot);
        return ballot;
    }

    /** Whether the target is known to have none that is valid. */
    boolean lacksCodeOwners() {
        return whole(Snapshot.Fact.CODEOWNERS, Optional.ofNullable(snapshot.codeowners()))
                .filter(text -> CodeOwners.fault(text).isEmpty())
                .isEmpty();
    }

    CodeOwners codeOwners() {
        if (codeOwners == null) {
            String text = whole(Snapshot.Fact.CODEOWNERS, Optional.ofNullable(snapshot.codeowners()))
                    .orElseThrow(() -> missing("The target branch has no CODEOWNERS file. Add one there."));
            codeOwners = CodeOwners.parse(text);
        }
        return codeOwners;
    }

    /** Searches backwards from a place, and round, since a parent is nearly always just before its child. */
    private static int find(List<Change.Commit> commits, String sha, int before) {
        for (int step = 1; step <= commits.size(); step++) {
            int at = before >= step ? before - step : before - step + commits.size();
            if (commits.get(at).sha().equals(sha)) {
                return at;
            }
        }
        return -1;
    }

    private <T> T whole(Snapshot.Fact fact, T value) {
        if (!unknown.isEmpty() && unknown.contains(fact)) {
            throw missing("The " + Wording.spelling(fact) + " could not all be read. " + remedy(fact));
        }
        return value;
    }

    private static String remedy(Snapshot.Fact fact) {
        return fact == Snapshot.Fact.FILES || fact == Snapshot.Fact.COMMITS
                ? "Push again, or split the merge request if it is very large."
                : "Ask an owner to check the connection to the Git host.";
    }

    private static UnanswerableException missing(String message) {
        return new UnanswerableException(EvaluationError.Code.FACTS_UNKNOWN, message);
    }
}
