package dev.countersign.engine.policybot;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Change;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Comments and reviews to leave out, and others to add, for a simulation.
 *
 * @param comments by their writers' names as a policy would have them, like the reviews
 */
public record Supposition(
        Actors ignoreComments, Actors ignoreReviews, List<Change.Comment> comments, List<Change.Review> reviews) {

    /** Every name that {@link #applyTo} looks up. */
    public List<Reference> references() {
        Stream<Reference> writers = Stream.concat(
                        comments.stream().map(Change.Comment::user),
                        reviews.stream().map(Change.Review::user))
                .map(name -> new Reference(Reference.Kind.USER, null, name));
        return Stream.of(ignoreComments.references(), ignoreReviews.references(), writers)
                .flatMap(each -> each)
                .distinct()
                .toList();
    }

    /** An added review is of the present head, unless it is dated before that was pushed. */
    public Change applyTo(Change change, Directory directory) {
        Set<String> mute = usernames(ignoreComments, directory);
        Set<String> absent = usernames(ignoreReviews, directory);
        return change.with(
                change.targetBranch(),
                Stream.concat(
                                change.reviews().stream()
                                        .filter(each -> !(each.state() == Change.ReviewState.COMMENTED ? mute : absent)
                                                .contains(each.user())),
                                reviews.stream()
                                        .map(each -> new Change.Review(
                                                username(each.user(), directory),
                                                each.state(),
                                                each.at(),
                                                followsHead(each.at(), change) ? change.headSha() : null,
                                                null,
                                                each.body(),
                                                each.editedAt(),
                                                /* reauthenticated= */ false,
                                                null,
                                                null,
                                                null)))
                        .toList(),
                Stream.concat(
                                change.comments().stream().filter(each -> !mute.contains(each.user())),
                                comments.stream()
                                        .map(each -> Change.Comment.of(
                                                username(each.user(), directory),
                                                each.body(),
                                                each.at(),
                                                each.editedAt(),
                                                null)))
                        .toList());
    }

    private static boolean followsHead(Instant at, Change change) {
        return change.commits().stream()
                .map(Change.Commit::pushedAt)
                .filter(Objects::nonNull)
                .allMatch(at::isAfter);
    }

    private static Set<String> usernames(Actors actors, Directory directory) {
        return Stream.concat(
                        actors.users().stream().map(name -> username(name, directory)),
                        directory.people().stream().filter(actors::admit).map(Snapshot.Person::username))
                .collect(toSet());
    }

    /** A name that stands for nobody gets a form that no username has. */
    private static String username(String name, Directory directory) {
        return directory.usernames().getOrDefault(Directory.key(name), name + " (unknown)");
    }
}
