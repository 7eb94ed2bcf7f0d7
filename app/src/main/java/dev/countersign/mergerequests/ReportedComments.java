package dev.countersign.mergerequests;

import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks and stores the comments that a caller reports. */
final class ReportedComments {
    private static final int LONGEST_BODY = 65_536;

    private ReportedComments() {}

    /** Returns the merge request as it is afterwards. One that is left out has been deleted. */
    static MergeRequest store(
            Tx tx,
            Project project,
            Optional<MergeRequest> before,
            MergeRequest stored,
            List<UpsertInput.Remark> remarks) {
        Map<String, Comment> known = Comments.of(tx, stored, /* ofReviews= */ false);
        Map<String, Comment.Sighting> sightings = new LinkedHashMap<>();
        for (UpsertInput.Remark remark : remarks) {
            Comment.Sighting seen = sighting(tx, remark);
            if (sightings.put(seen.id(), seen) != null) {
                throw RefusalException.invalid("Two comments have the id " + Inputs.quote(seen.id()) + ".");
            }
            Comment earlier = known.get(seen.id());
            if (earlier != null && !earlier.userKey().equals(seen.userKey())) {
                throw RefusalException.conflict("The comment " + Inputs.quote(seen.id())
                        + " was reported before with another author. That cannot be changed.");
            }
        }
        // Earlier reports may have left the comments out, so only their times place them.
        Comment.Setting setting = Comment.Setting.since(Optional.empty(), before.orElse(stored), stored);
        List<Comment> changed =
                Comments.mirror(tx, stored, /* ofReviews= */ false, List.copyOf(sightings.values()), setting);
        if (!changed.isEmpty()
                && before.filter(old -> old.state() == MergeRequestState.MERGED).isPresent()) {
            throw RefusalException.conflict(stored.reference(project) + " has been merged and cannot change.");
        }
        changed.stream()
                .filter(comment -> sightings.containsKey(comment.externalId()))
                .forEach(comment -> Comments.auditMeddling(tx, stored.reference(project), comment));
        return MergeRequests.get(tx, stored.key());
    }

    private static Comment.Sighting sighting(Tx tx, UpsertInput.Remark remark) {
        if (remark.editedBy() != null && remark.editedAt() == null) {
            throw RefusalException.invalid("A comment with editedBy needs editedAt too.");
        }
        return new Comment.Sighting(
                Inputs.name("A comment's id", remark.id()),
                Users.requireAlias(tx, remark.author()).key(),
                Inputs.text("A comment's body", remark.body(), LONGEST_BODY),
                remark.createdAt().truncatedTo(ChronoUnit.MICROS),
                remark.editedAt() == null ? null : remark.editedAt().truncatedTo(ChronoUnit.MICROS),
                /* deleted= */ false,
                remark.editedBy() == null
                        ? null
                        : Users.requireAlias(tx, remark.editedBy()).key(),
                null);
    }
}
