package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The approvals given under one rule's options, ready to be counted for any pool of people. */
final class Ballot {
    private final PullRequest request;
    private final RuleOptions options;
    private final boolean barsContributors;
    private final @Nullable History history;
    private final List<Act> standing = new ArrayList<>();
    private final List<Requirement.Discarded> discarded = new ArrayList<>();
    private final List<VoidedReview> voided = new ArrayList<>();

    Ballot(PullRequest request, RuleOptions options) {
        this.request = request;
        this.options = options;
        this.barsContributors = !options.allowContributor() && !options.allowNonAuthorContributor();
        List<Act> acts = options.methods().latestActs(request, Change.ReviewState.APPROVED);
        this.history = barsContributors || options.invalidateOnPush() ? new History(request, options) : null;
        for (int i = 0; i < acts.size(); i++) {
            Act act = acts.get(i);
            String stale = staleBecause(act);
            if (stale != null && act.verdict() != null) {
                voided.add(new VoidedReview(act.verdict(), stale));
            }
            String flaw = stale == null ? flaw(act) : stale;
            if (flaw == null) {
                standing.add(act);
            } else {
                discarded.add(new Requirement.Discarded(act.user(), flaw));
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // Equal options of one file are one instance.
    boolean isUnder(RuleOptions others) {
        return options == others;
    }

    List<VoidedReview> voided() {
        return voided;
    }

    /** The outsider's reason is why the approval of someone who is not in the pool is discarded. */
    Requirement count(String name, int required, Actors pool, String outsidersReason) {
        List<String> approvers = new ArrayList<>();
        List<Requirement.Delegated> delegated = new ArrayList<>();
        List<Requirement.Discarded> notCounted = new ArrayList<>(discarded);
        for (int i = 0; i < standing.size(); i++) {
            Act act = standing.get(i);
            if (!pool.include(act.user(), request)) {
                notCounted.add(new Requirement.Discarded(act.user(), outsidersReason));
                continue;
            }
            approvers.add(act.user());
            if (act.tokenIssuedBy() != null) {
                delegated.add(new Requirement.Delegated(act.user(), act.tokenIssuedBy()));
            }
        }
        notCounted.sort(Comparator.comparing(Requirement.Discarded::user));
        List<String> eligible = eligible(pool);
        if (eligible.size() < required) {
            pool.requireKnown(request);
        }
        return new Requirement(
                name,
                required,
                Math.max(0, required - approvers.size()),
                eligible.size() < required,
                eligible,
                Collections.unmodifiableList(approvers),
                Collections.unmodifiableList(notCounted),
                Collections.unmodifiableList(delegated));
    }

    private List<String> eligible(Actors pool) {
        List<String> named = new ArrayList<>(request.usernames(pool.users()));
        List<Snapshot.Person> people = request.people();
        if (!pool.namesOnlyUsers()) {
            for (int i = 0; i < people.size(); i++) {
                if (pool.admit(people.get(i))) {
                    named.add(people.get(i).username());
                }
            }
        }
        Collections.sort(named);
        List<String> eligible = new ArrayList<>(named.size());
        for (int i = 0; i < named.size(); i++) {
            String user = named.get(i);
            if ((i == 0 || !user.equals(named.get(i - 1))) && bar(user) == null) {
                eligible.add(user);
            }
        }
        return Collections.unmodifiableList(eligible);
    }

    private @Nullable String staleBecause(Act act) {
        if (options.ignoreEditedComments() && act.edited() && !act.tampered()) {
            return "approved in text that was edited afterwards";
        }
        History.Push push = options.invalidateOnPush() && history != null ? history.lastPush() : null;
        if (push == null
                || act.at().isAfter(push.at())
                || request.isKnownToFollow(act.sha(), push.sha())
                || (options.keepApprovalsOnRebase() && request.hasDiff(act.patchId()))) {
            return null;
        }
        return "approved before the push of " + Phrases.shortSha(push.sha());
    }

    private @Nullable String flaw(Act act) {
        if (act.voidBecause() != null) {
            return act.voidBecause();
        }
        if (act.targetBranch() != null && act.isForAnotherTarget(request)) {
            return "approved when the target branch was " + Wording.quote(act.targetBranch());
        }
        return bar(act.user());
    }

    /** Why this person cannot approve at all. */
    private @Nullable String bar(String user) {
        Snapshot.Person person = request.person(user);
        if (person != null && person.barredBecause() != null) {
            return person.barredBecause();
        }
        if (user.equals(request.author())) {
            return options.allowAuthor() || options.allowContributor() ? null : "is the author of the merge request";
        }
        return barsContributors && history != null && history.hasCommitBy(user)
                ? "has a commit in the merge request"
                : null;
    }
}
