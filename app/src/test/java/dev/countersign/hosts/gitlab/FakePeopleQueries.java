package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** The GraphQL queries for notes and for users. */
record FakePeopleQueries(FakeSite site) {
    private static final int PAGE = 100;

    /** Empty for another query. */
    Optional<Response> answer(Request request) {
        String query = request.json().path("query").asString();
        JsonNode variables = request.json().path("variables");
        if (query.contains("users(usernames: $names")) {
            var users = variables
                    .path("names")
                    .valueStream()
                    .flatMap(name -> Stream.ofNullable(site.users.get(name.asString())))
                    .map(this::user)
                    .toList();
            return Optional.of(ok(object("data", object("users", object("nodes", users)))));
        }
        if (!query.contains("notes(first: 100, after: $after)")) {
            return Optional.empty();
        }
        var projects = site.projects.values().stream()
                .filter(project -> variables.path("project").asString().equals("gid://gitlab/Project/" + project.id)
                        && project.level(site.caller(request)) >= Role.REPORTER.level())
                .map(project -> object(
                        "mergeRequest",
                        project.requests.stream()
                                .filter(found ->
                                        variables.path("iid").asString().equals("" + found.number))
                                .findFirst()
                                .map(found -> object(
                                        "notes",
                                        notes(
                                                found,
                                                Integer.parseInt(
                                                        variables.path("after").asString("0")))))
                                .orElse(null)))
                .toList();
        return Optional.of(ok(object("data", object("projects", object("nodes", projects)))));
    }

    private Map<String, Object> notes(FakeMergeRequest request, int from) {
        var all = Stream.concat(
                        request.commitNotes.stream().map(note -> note(request, note, "commit/" + request.head)),
                        request.notes.values().stream()
                                .map(note -> note(request, note, "merge_requests/" + request.number)))
                .toList();
        return object(
                "nodes", all.stream().skip(from).limit(PAGE).toList(),
                "pageInfo", object("hasNextPage", all.size() > from + PAGE, "endCursor", "" + (from + PAGE)));
    }

    /** Times are in whole seconds, and a note that was never edited has a lastEditedAt too. */
    private Map<String, Object> note(FakeMergeRequest request, FakeMergeRequest.Note note, String page) {
        FakeMergeRequest.Edit edit = request.edits.get(note.id());
        return object(
                "id", "gid://gitlab/" + (request.lineNotes.contains(note.id()) ? "DiffNote/" : "Note/") + note.id(),
                "system", note.system(),
                "url", site.server.url() + "/" + request.target.fullPath() + "/-/" + page + "#note_" + note.id(),
                "body", note.body(),
                "createdAt", note.createdAt().truncatedTo(ChronoUnit.SECONDS),
                "lastEditedAt", (edit == null ? note.createdAt() : edit.at()).truncatedTo(ChronoUnit.SECONDS),
                "author", user(note.author()),
                "lastEditedBy", edit == null ? null : user(edit.by()));
    }

    private Map<String, Object> user(Account who) {
        Map<String, Object> user = site.json(who);
        user.put("id", "gid://gitlab/User/" + who.id());
        return user;
    }
}
