package dev.countersign.engine.rego;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Change;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Snapshot;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The reviews of a merge request that a policy is shown: each writer's newest verdict, unless it has been withdrawn. */
final class MergeRequestReviews {
    /** Spacelift's own examples approve outright a run that is in any other. */
    static final String STATE = "UNCONFIRMED";

    private static final List<String> WRITING_ROLES = List.of("developer", "maintainer", "owner");

    final List<ApprovalInput.Review> current = new ArrayList<>();
    final List<ApprovalInput.Review> older = new ArrayList<>();
    private final List<Requirement.Discarded> discarded = new ArrayList<>();
    private final List<Requirement.Delegated> delegated = new ArrayList<>();
    private final Map<String, Snapshot.Person> people = new TreeMap<>();
    private final Change change;

    MergeRequestReviews(Snapshot snapshot) {
        this.change = snapshot.mergeRequest();
        snapshot.users().forEach(person -> people.put(person.username(), person));
        Map<String, Change.Review> newest = new TreeMap<>();
        for (Change.Review review : change.reviews()) {
            if (review.state() != Change.ReviewState.COMMENTED) {
                newest.merge(review.user(), review, (kept, next) -> next.at().isBefore(kept.at()) ? kept : next);
            }
        }
        newest.values().stream()
                .filter(review -> review.state() != Change.ReviewState.DISMISSED)
                .sorted(Comparator.comparing(Change.Review::at))
                .forEach(this::take);
    }

    Reviewer reviewer(String username) {
        Snapshot.Person person = people.get(username);
        return person == null
                ? new Reviewer(username, username, null, List.of())
                : new Reviewer(
                        username,
                        username,
                        roleOf(person),
                        Stream.concat(
                                        person.teams().stream(),
                                        person.groups().stream().map(Snapshot.GroupRef::path))
                                .distinct()
                                .toList());
    }

    Electorate electorate() {
        Set<String> authors = new HashSet<>(Set.of(change.author()));
        change.commits()
                .forEach(commit -> Stream.of(commit.author(), commit.committer())
                        .filter(Objects::nonNull)
                        .forEach(authors::add));
        return new Electorate(
                people.keySet().stream()
                        .filter(username -> barredBecause(username) == null)
                        .map(this::reviewer)
                        .toList(),
                people.keySet().stream()
                        .filter(username -> barredBecause(username) != null)
                        .map(this::reviewer)
                        .filter(person -> !person.teams().isEmpty())
                        .toList(),
                authors,
                discarded,
                delegated);
    }

    private void take(Change.Review review) {
        boolean approves = review.state() == Change.ReviewState.APPROVED;
        String barred = barredBecause(review.user());
        String unseen = barred == null && approves ? review.voidBecause() : barred;
        String outdated = outdatedBecause(review);
        if (unseen == null) {
            (outdated == null ? current : older)
                    .add(new ApprovalInput.Review(reviewer(review.user()), approves, STATE, review.at(), ""));
        }
        if (!approves && unseen != null) {
            discarded.add(new Requirement.Discarded(review.user(), "asked for changes, and " + unseen));
        } else if (approves && (unseen != null || outdated != null)) {
            discarded.add(new Requirement.Discarded(review.user(), requireNonNullElse(unseen, outdated)));
        } else if (approves && review.tokenIssuedBy() != null) {
            delegated.add(new Requirement.Delegated(review.user(), review.tokenIssuedBy()));
        }
    }

    private @Nullable String barredBecause(String username) {
        Snapshot.Person person = people.get(username);
        if (person != null && person.barredBecause() != null) {
            return person.barredBecause();
        }
        String role = person == null ? null : roleOf(person);
        return role != null && WRITING_ROLES.contains(role) ? null : "has no write access";
    }

    private @Nullable String outdatedBecause(Change.Review review) {
        if (review.targetBranch() != null && !review.targetBranch().equals(change.targetBranch())) {
            return "approved it for another target branch";
        }
        return change.headSha().equals(review.sha()) ? null : "approved an earlier commit";
    }

    private static @Nullable String roleOf(Snapshot.Person person) {
        return person.role() != null || person.permission() == null
                ? person.role()
                : person.permission().role();
    }
}
