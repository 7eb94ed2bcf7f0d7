package dev.countersign.sync;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.NAMESPACES;
import static java.util.stream.Collectors.joining;

import dev.countersign.engine.Wording;
import dev.countersign.platform.Tx;
import dev.countersign.previews.Preview;
import dev.countersign.previews.PreviewResults;
import dev.countersign.previews.VerdictChange;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jooq.Field;
import org.jooq.SelectConditionStep;

/** Writes a preview as the last part of our comment. What its audience may not see is neither named nor counted. */
final class PreviewComment {
    private static final String HEADING = "\n#### What merging this would do\n\n";
    static final String UNDER_WAY = HEADING + "That is being worked out.\n";

    private static final int MAX_ITEMS = 10;
    private static final int MAX_REASONS = 2;
    private static final int MAX_NAMES = 3;
    private static final int MAX_SUMMARY = 200;

    private final StringBuilder out = new StringBuilder(HEADING);
    private final Tx tx;
    private final boolean isPrivate;

    private PreviewComment(Tx tx, boolean isPrivate) {
        this.tx = tx;
        this.isPrivate = isPrivate;
    }

    static String render(Tx tx, PreviewResults results, boolean isPrivate) {
        Preview preview = results.preview();
        if (preview.error() != null) {
            return HEADING + "That could not be worked out. " + Markdown.text(preview.error()) + "\n";
        }
        PreviewComment comment = new PreviewComment(tx, isPrivate);
        comment.out
                .append("As of ")
                .append(Markdown.code(
                        preview.createdAt().truncatedTo(ChronoUnit.SECONDS).toString()))
                .append(
                        isPrivate
                                ? ", among the projects that everyone who can read this repository may see."
                                : ", in this repository alone, since it is not private.")
                .append(" The merge request's `policyPreview` in the API has all that you may see.\n");
        comment.scopes("Projects that enter a policy's scope", results, PreviewResults.Direction.ENTERS);
        comment.scopes("Projects that leave a policy's scope", results, PreviewResults.Direction.LEAVES);
        comment.verdicts(
                "Open merge requests that would be blocked",
                () -> results.verdicts(tx, /* merged= */ false, VerdictChange.Effect.BLOCKS));
        comment.verdicts(
                "Open merge requests that would pass",
                () -> results.verdicts(tx, /* merged= */ false, VerdictChange.Effect.UNBLOCKS));
        comment.verdicts(
                "Merges of the last " + preview.days() + " days that would have been blocked",
                () -> results.verdicts(tx, /* merged= */ true, null));
        return comment.out.toString();
    }

    private void scopes(String title, PreviewResults results, PreviewResults.Direction direction) {
        list(title, () -> results.scopeChanges(tx, direction), List.of(NAMESPACES.FULL_PATH_KEY), row -> {
            PreviewResults.ProjectItem item = PreviewResults.ProjectItem.of(row);
            List<String> names = direction == PreviewResults.Direction.ENTERS ? item.enters() : item.leaves();
            return Markdown.code(item.projectPath()) + ": "
                    + names.stream().limit(MAX_NAMES).map(Markdown::code).collect(joining(", "))
                    + (names.size() > MAX_NAMES ? " and " + (names.size() - MAX_NAMES) + " more" : "");
        });
    }

    private void verdicts(String title, Supplier<SelectConditionStep<org.jooq.Record>> rows) {
        list(title, rows, List.of(NAMESPACES.FULL_PATH_KEY, MERGE_REQUESTS.IID), row -> {
            PreviewResults.MergeRequestItem item = PreviewResults.MergeRequestItem.of(row);
            return Markdown.code(item.projectPath() + "!" + item.mergeRequest().number()) + ":"
                    + item.reasons().stream()
                            .limit(MAX_REASONS)
                            .map(this::reason)
                            .collect(joining());
        });
    }

    /** A summary names approvers, and in a public repository anyone can propose a policy that asks for any group's. */
    private String reason(VerdictChange.Reason reason) {
        String name = " " + Markdown.code(reason.policyName());
        if (!reason.blocks()) {
            return name + " no longer blocks it.";
        }
        return name + " blocks it."
                + (isPrivate ? " " + Markdown.text(Wording.shorten(reason.summary(), MAX_SUMMARY)) : "");
    }

    private void list(
            String title,
            Supplier<SelectConditionStep<org.jooq.Record>> rows,
            List<Field<?>> order,
            Function<org.jooq.Record, String> line) {
        int count = tx.sql().fetchCount(rows.get());
        out.append("\n**").append(title).append(":** ").append(count).append('\n');
        if (count > 0) {
            out.append('\n');
            rows.get()
                    .orderBy(order)
                    .limit(MAX_ITEMS)
                    .fetch()
                    .forEach(row -> out.append("- ").append(line.apply(row)).append('\n'));
        }
        if (count > MAX_ITEMS) {
            out.append("- And ").append(count - MAX_ITEMS).append(" more.\n");
        }
    }
}
