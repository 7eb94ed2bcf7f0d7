package dev.countersign.engine.policybot;

import dev.countersign.engine.Wording;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A rule's options, with those that it inherits filled in.
 *
 * @param keepApprovalsOnRebase ours, not policy-bot's: a push leaves an approval of the same diff standing
 * @param requestReview null when no reviewer is to be asked
 */
record RuleOptions(
        boolean allowAuthor,
        boolean allowContributor,
        boolean allowNonAuthorContributor,
        boolean invalidateOnPush,
        boolean keepApprovalsOnRebase,
        boolean ignoreEditedComments,
        boolean ignoreUpdateMerges,
        Actors ignoreCommitsBy,
        @Nullable RequestReview requestReview,
        Methods methods) {
    static final RuleOptions BUILT_IN =
            new RuleOptions(false, false, false, false, false, false, false, Actors.NOBODY, null, Methods.THUMBS_UP);

    /** A count of 0 stands for the rule's own. */
    record RequestReview(ReviewRequest.Mode mode, int count) {}

    static RuleOptions read(Block block, RuleOptions inherited) {
        return new RuleOptions(
                block.flag("allow_author", inherited.allowAuthor),
                block.flag("allow_contributor", inherited.allowContributor),
                block.flag("allow_non_author_contributor", inherited.allowNonAuthorContributor),
                block.flag("invalidate_on_push", inherited.invalidateOnPush),
                block.flag("keep_approvals_on_rebase", inherited.keepApprovalsOnRebase),
                block.flag("ignore_edited_comments", inherited.ignoreEditedComments),
                block.flag("ignore_update_merges", inherited.ignoreUpdateMerges),
                block.blockOr("ignore_commits_by", Actors::read, inherited.ignoreCommitsBy),
                block.has("request_review")
                        ? block.block("request_review", RuleOptions::requestReview)
                                .orElse(null)
                        : inherited.requestReview,
                block.block("methods", methods -> Methods.read(methods, inherited.methods)));
    }

    private static Optional<RequestReview> requestReview(Block block) {
        boolean enabled = block.flag("enabled", false);
        String written = Objects.requireNonNullElse(block.textOrNull("mode"), "random-users");
        int count = block.count("count");
        Optional<ReviewRequest.Mode> mode = Stream.of(ReviewRequest.Mode.values())
                .filter(each -> Wording.spelling(each).replace('_', '-').equals(written))
                .findFirst();
        if (mode.isEmpty()) {
            block.get("mode").warn("is not random-users, all-users or teams, so no reviewer will be asked.");
        }
        return mode.filter(any -> enabled).map(known -> new RequestReview(known, count));
    }
}
