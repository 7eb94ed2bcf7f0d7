package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEdit;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Json;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A merge request's comments. Only GraphQL names an editor. */
record Discussions(Graphql graph, Accounts accounts) {
    private static final int MAX_PAGES = 50;
    private static final String QUERY = """
            query($project: ID!, $iid: String!, $after: String) { projects(ids: [$project]) { nodes { mergeRequest(iid: $iid) {
              notes(first: 100, after: $after) {
                nodes { id system url body createdAt lastEditedAt author { id username name } lastEditedBy { id username name } }
                pageInfo { hasNextPage endCursor } } } } } }""";

    /** An approval has no text, so there are no edits of reviews. */
    Optional<HostDiscussion> read(HostRepository repository, long number) {
        List<HostComment> comments = new ArrayList<>();
        Map<String, String> variables = new HashMap<>(
                Map.of("project", "gid://gitlab/Project/" + repository.id(), "iid", Long.toString(number)));
        for (int page = 0; page < MAX_PAGES; page++) {
            Json notes = graph.ask(QUERY, variables, "list the comments").at("projects").at("nodes").list().stream()
                    .findFirst()
                    .flatMap(
                            project -> Fields.present(project.at("mergeRequest").at("notes")))
                    .orElse(null);
            if (notes == null) {
                return Optional.empty();
            }
            for (Json note : notes.at("nodes").list()) {
                if (isOnTheRequest(note, number)) {
                    comment(note)
                            .filter(found -> !found.writer().id().equals(accounts.ownId()))
                            .ifPresent(comments::add);
                }
            }
            if (!notes.at("pageInfo").at("hasNextPage").flag()) {
                comments.sort(Comparator.comparing(HostComment::at)
                        .thenComparingLong(comment -> Long.parseLong(comment.id())));
                return Optional.of(new HostDiscussion(List.copyOf(comments), Map.of()));
            }
            variables.put("after", notes.at("pageInfo").at("endCursor").text());
        }
        return Optional.empty();
    }

    /** The list also has the comments on its commits, which may have been written long before and about something else. */
    private static boolean isOnTheRequest(Json note, long number) {
        return !note.at("system").flag()
                && !note.at("id").text().contains("DiffNote/")
                && note.at("url").text().endsWith("/merge_requests/" + number + "#note_" + Graphql.id(note));
    }

    private static Optional<HostComment> comment(Json note) {
        return real(note.at("author"))
                .map(writer -> new HostComment(
                        Graphql.id(note),
                        writer,
                        note.at("body").textOrEmpty(),
                        note.at("createdAt").instant(),
                        edit(note)));
    }

    /** A note without an editor was never edited. Its lastEditedAt is then its updatedAt, which a reaction moves too. */
    private static @Nullable HostEdit edit(Json note) {
        if (note.at("lastEditedBy").isAbsent()) {
            return null;
        }
        var edit = new HostEdit(
                note.at("lastEditedAt").instant(), real(note.at("lastEditedBy")).orElse(null));
        // GitLab can also fill a missing editor in with its Ghost User.
        return edit.editor() == null && edit.at().equals(note.at("createdAt").instant()) ? null : edit;
    }

    /** What a deleted account wrote passes to the Ghost User, whose login has a number if "ghost" was taken. */
    private static Optional<HostAccount> real(Json user) {
        return Fields.present(user)
                .map(Graphql::account)
                .filter(account -> !(account.login().matches("ghost[0-9]*")
                        && account.name().equals(Accounts.GHOST.name())));
    }
}
