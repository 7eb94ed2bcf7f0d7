package dev.countersign.sync;

import static dev.countersign.db.Tables.COMMENT_WRITINGS;
import static java.util.stream.Collectors.groupingBy;

import dev.countersign.hosts.HostEvent;
import dev.countersign.mergerequests.Comments;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Keeps what signed deliveries have said of who wrote, edited or deleted a comment. Gitea tells that nowhere else. */
final class CommentWritings {
    private CommentWritings() {}

    /** Anyone's change to another's comment is audited here, so that one which is undone before we read it is too. */
    static void add(Tx tx, UUID project, long number, HostEvent.Writing writing) {
        int added = tx.sql()
                .insertInto(COMMENT_WRITINGS)
                .set(COMMENT_WRITINGS.ID, Ids.next())
                .set(COMMENT_WRITINGS.PROJECT_ID, project)
                .set(COMMENT_WRITINGS.IID, number)
                .set(COMMENT_WRITINGS.WRITING, StoredJson.column(writing))
                .set(COMMENT_WRITINGS.DIGEST, StoredJson.digest(writing))
                .onConflictDoNothing()
                .execute();
        if (added > 0 && !writing.byWriter()) {
            Comments.auditMeddling(
                    tx,
                    Namespaces.get(tx, project).fullPath() + "!" + number,
                    Inputs.storable(writing.commentId()),
                    writing.is(HostEvent.Writing.Kind.DELETED),
                    Inputs.storable(writing.writer().login()),
                    Inputs.storable(writing.sender().login()));
        }
    }

    /** By the comment's id, oldest first. */
    static Map<String, List<HostEvent.Writing>> of(Tx tx, UUID project, long number) {
        return tx
                .sql()
                .selectFrom(COMMENT_WRITINGS)
                .where(COMMENT_WRITINGS.PROJECT_ID.eq(project), COMMENT_WRITINGS.IID.eq(number))
                .orderBy(COMMENT_WRITINGS.ID)
                .fetch(row -> StoredJson.read(row.getWriting(), HostEvent.Writing.class))
                .stream()
                .sorted(Comparator.comparing(HostEvent.Writing::at).thenComparing(HostEvent.Writing::kind))
                .collect(groupingBy(HostEvent.Writing::commentId));
    }
}
