package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.rest.Json;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads a delivery about a comment. GitLab sends none for a deletion. */
final class NoteEvents {
    private NoteEvents() {}

    static HostEvent.Subject subject(Json body, String projectId) {
        Json note = body.at("object_attributes");
        boolean onTheRequest = note.at("noteable_type").textOrEmpty().equals("MergeRequest")
                && !Fields.isTrue(note.at("system"))
                && !note.at("type").textOrEmpty().endsWith("DiffNote");
        return onTheRequest
                ? new HostEvent.CommentChanged(
                        projectId, null, body.at("merge_request").at("iid").number(), writing(note, body.at("user")))
                : new HostEvent.Ignored();
    }

    /** The delivery's user is the note's author, whoever edited it. Another editor is there by id alone. */
    private static HostEvent.@Nullable Writing writing(Json note, Json user) {
        String author = Long.toString(note.at("author_id").number());
        boolean edit = note.at("action").textOrEmpty().equals("update");
        if (edit && !Fields.id(note.at("updated_by_id")).equals(Optional.of(author))) {
            return null;
        }
        HostAccount writer = Accounts.read(author, user);
        return time(note.at(edit ? "updated_at" : "created_at").text())
                .map(at -> new HostEvent.Writing(
                        note.id(),
                        writer,
                        writer,
                        note.at("note").textOrEmpty(),
                        edit ? HostEvent.Writing.Kind.EDITED : HostEvent.Writing.Kind.CREATED,
                        at))
                .orElse(null);
    }

    /** In whole seconds, as GraphQL gives times. Older versions write "2017-12-10 17:05:14 UTC". */
    private static Optional<Instant> time(String text) {
        try {
            return Optional.of(OffsetDateTime.parse(text.replace(" UTC", "Z").replace(' ', 'T'))
                    .toInstant()
                    .truncatedTo(ChronoUnit.SECONDS));
        } catch (DateTimeParseException unknownForm) {
            return Optional.empty();
        }
    }
}
