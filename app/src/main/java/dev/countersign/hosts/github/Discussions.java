package dev.countersign.hosts.github;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEdit;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A pull request's comments and the edits of its reviews. Only GraphQL names an editor. */
final class Discussions {
    private static final int MAX_PAGES = 50;
    private static final String QUERY = """
            query($owner: String!, $name: String!, $number: Int!, $comments: String, $reviews: String) {
              repository(owner: $owner, name: $name) {
                databaseId
                pullRequest(number: $number) {
                  comments(first: 100, after: $comments) {
                    nodes { fullDatabaseId body createdAt lastEditedAt author { ...account } editor { ...account } }
                    pageInfo { hasNextPage endCursor }
                  }
                  reviews(first: 100, after: $reviews) {
                    nodes { fullDatabaseId lastEditedAt editor { ...account } }
                    pageInfo { hasNextPage endCursor }
                  }
                }
              }
            }
            fragment account on Actor { __typename login ... on User { databaseId } ... on Bot { databaseId } }""";

    private Discussions() {}

    static Optional<HostDiscussion> read(Graphql graphql, long number, String ownId) {
        List<HostComment> comments = new ArrayList<>();
        Map<String, HostEdit> reviewEdits = new HashMap<>();
        Map<String, Object> variables = new HashMap<>(Map.of("number", number));
        for (int page = 0; page < MAX_PAGES; page++) {
            Json pull = graphql.askRepository(QUERY, variables, Need.PULL_REQUESTS, "the pull request's comments")
                    .at("pullRequest");
            for (Json comment : pull.at("comments").at("nodes").list()) {
                comment(comment.object())
                        .filter(found -> !found.writer().id().equals(ownId))
                        .ifPresent(comments::add);
            }
            for (Json review : pull.at("reviews").at("nodes").list()) {
                edit(review.object())
                        .ifPresent(edit ->
                                reviewEdits.put(review.at("fullDatabaseId").text(), edit));
            }
            boolean moreComments = turnPage(pull, "comments", variables);
            boolean moreReviews = turnPage(pull, "reviews", variables);
            if (!moreComments && !moreReviews) {
                comments.sort(Comparator.comparing(HostComment::at));
                return Optional.of(new HostDiscussion(List.copyOf(comments), Map.copyOf(reviewEdits)));
            }
        }
        return Optional.empty();
    }

    /** Returns whether there is more. A list that has ended is asked for what follows its end, which is nothing. */
    private static boolean turnPage(Json pull, String list, Map<String, Object> variables) {
        Json page = pull.at(list).at("pageInfo");
        if (!page.at("endCursor").isAbsent()) {
            variables.put(list, page.at("endCursor").text());
        }
        return page.at("hasNextPage").flag();
    }

    private static Optional<HostComment> comment(Json comment) {
        return account(comment.at("author"))
                .map(writer -> new HostComment(
                        comment.at("fullDatabaseId").text(),
                        writer,
                        comment.at("body").textOrEmpty(),
                        comment.at("createdAt").instant(),
                        edit(comment).orElse(null)));
    }

    private static Optional<HostEdit> edit(Json text) {
        return text.at("lastEditedAt").isAbsent()
                ? Optional.empty()
                : Optional.of(new HostEdit(
                        text.at("lastEditedAt").instant(),
                        account(text.at("editor")).orElse(null)));
    }

    /** Empty for a deleted account and for an import's mannequin. A bot's login lacks its ending here. */
    private static Optional<HostAccount> account(Json actor) {
        if (actor.at("databaseId").isAbsent() || actor.at("login").text().equals(Accounts.GHOST.login())) {
            return Optional.empty();
        }
        String login = actor.at("login").text() + (actor.at("__typename").text().equals("Bot") ? "[bot]" : "");
        return Optional.of(new HostAccount(Long.toString(actor.at("databaseId").number()), login, login));
    }
}
