package dev.countersign.organizations;

import dev.countersign.platform.Tx;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jspecify.annotations.Nullable;

/** News of the tree, published inside the transaction. A listener vetoes by throwing a refusal. */
public final class NamespaceEvents {
    private NamespaceEvents() {}

    /** These projects are new, or changed in what a policy's scope looks at: place, labels, being archived. */
    public record ScopeChanged(Tx tx, Select<Record1<UUID>> projects) {}

    /** About to get another parent; none for the top level. */
    public record Moving(
            Tx tx, Namespace namespace, @Nullable Group parent) {}

    public record Moved(Tx tx, Namespace namespace) {}

    /** It has been renamed or moved, so it and all below it have new full paths. */
    public record PathChanged(Tx tx, Namespace namespace) {}

    public record Deleting(Tx tx, Namespace namespace) {}

    /** It has been deleted, here or on its host, and its name is free. */
    public record Retired(Tx tx, Namespace namespace) {}

    /** The project still has its old default branch. */
    public record DefaultBranchChanging(Tx tx, Project project, String branch) {}

    /** Someone joined or left, or has another role. */
    public record MembersChanged(Tx tx, Namespace namespace) {}
}
