package dev.countersign.organizations;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.PROJECTS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.NamespaceAncestors;
import dev.countersign.engine.Reference;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Changes the tree of groups and projects, and keeps its paths and its closure table true. */
@Component
public final class NamespaceTree {
    private final int maxNesting;

    NamespaceTree(Limits limits) {
        this.maxNesting = limits.groupNesting();
    }

    public Group createGroup(Tx tx, @Nullable Group parent, String path, String name, String description) {
        UUID key = insert(tx, Reference.Kind.GROUP, parent, path, name, description);
        requireWithinNesting(tx, key);
        Group group = Namespaces.group(tx, key);
        Audit.record(tx, "group.create", group.fullPath());
        tx.publish(new NameTaken(tx, Reference.Kind.GROUP));
        return group;
    }

    public Project createProject(
            Tx tx,
            Group parent,
            String path,
            String name,
            String description,
            String defaultBranch,
            boolean connected) {
        UUID key = insert(tx, Reference.Kind.PROJECT, parent, path, name, description);
        tx.sql()
                .insertInto(PROJECTS, PROJECTS.ID, PROJECTS.DEFAULT_BRANCH, PROJECTS.CONNECTED)
                .values(key, Inputs.branch("defaultBranch", defaultBranch), connected)
                .execute();
        Audit.record(tx, "project.create", fullPath(parent, path), Map.of("defaultBranch", defaultBranch));
        tx.publish(new NameTaken(tx, Reference.Kind.PROJECT));
        tx.publish(new NamespaceEvents.ScopeChanged(tx, Namespaces.andBelow(key)));
        return Namespaces.project(tx, key);
    }

    /** Null leaves a field as it is. */
    void describe(Tx tx, Namespace namespace, @Nullable String name, @Nullable String description) {
        if (name == null && description == null) {
            return;
        }
        String newName = Inputs.name("name", requireNonNullElse(name, namespace.name()));
        String newDescription = Inputs.description(requireNonNullElse(description, namespace.description()));
        tx.sql()
                .update(NAMESPACES)
                .set(NAMESPACES.NAME, newName)
                .set(NAMESPACES.DESCRIPTION, newDescription)
                .where(NAMESPACES.ID.eq(namespace.key()))
                .execute();
        Audit.record(
                tx,
                action(namespace, "update"),
                namespace.fullPath(),
                Map.of("name", newName, "description", newDescription));
    }

    /** Gives the namespace another last step in its path. */
    public void rename(Tx tx, Namespace namespace, String path) {
        if (!path.equals(namespace.path())) {
            UUID parent = namespace.parentKey();
            relocate(tx, namespace, parent == null ? null : Namespaces.group(tx, parent), path, "rename");
        }
    }

    public void move(Tx tx, Namespace namespace, @Nullable Group parent, String path) {
        if (Objects.equals(namespace.parentKey(), parent == null ? null : parent.key())) {
            return;
        }
        if (parent != null
                && tx.sql().fetchValues(Namespaces.andAbove(parent.key())).contains(namespace.key())) {
            throw RefusalException.invalid("A group cannot be moved into itself or into a group below it.");
        }
        tx.publish(new NamespaceEvents.Moving(tx, namespace, parent));
        tx.sql()
                .deleteFrom(NAMESPACE_ANCESTORS)
                .where(NAMESPACE_ANCESTORS.NAMESPACE_ID.in(Namespaces.andBelow(namespace.key())))
                .and(NAMESPACE_ANCESTORS.ANCESTOR_ID.notIn(Namespaces.andBelow(namespace.key())))
                .execute();
        attach(tx, namespace.key(), parent);
        requireWithinNesting(tx, namespace.key());
        relocate(tx, namespace, parent, path, "transfer");
        tx.publish(new NamespaceEvents.ScopeChanged(tx, Namespaces.andBelow(namespace.key())));
        tx.publish(new NamespaceEvents.Moved(tx, namespace));
    }

    void delete(Tx tx, Namespace namespace) {
        if (tx.sql().fetchExists(NAMESPACES, NAMESPACES.PARENT_ID.eq(namespace.key()))) {
            throw RefusalException.conflict(
                    namespace.fullPath() + " still holds groups or projects. Move or delete them first.");
        }
        tx.publish(new NamespaceEvents.Deleting(tx, namespace));
        ComplianceFrameworks.ownedBy(tx, namespace).forEach(framework -> ComplianceFrameworks.delete(tx, framework));
        tx.sql().deleteFrom(NAMESPACES).where(NAMESPACES.ID.eq(namespace.key())).execute();
        Audit.record(tx, action(namespace, "delete"), namespace.fullPath());
        tx.publish(new NamespaceEvents.MembersChanged(tx, namespace));
        tx.publish(new NamespaceEvents.Retired(tx, namespace));
    }

    /** For what has been deleted on its host. It keeps its history, and makes way for a successor of the same name. */
    public void retire(Tx tx, Namespace namespace) {
        Group parent = Namespaces.group(tx, requireNonNull(namespace.parentKey()));
        rename(tx, namespace, Namespaces.freePath(tx, parent, namespace.path() + "-deleted"));
        tx.publish(new NamespaceEvents.Retired(tx, namespace));
    }

    private static UUID insert(
            Tx tx, Reference.Kind kind, @Nullable Group parent, String path, String name, String description) {
        UUID key = Ids.next();
        tx.sql()
                .insertInto(NAMESPACES)
                .set(NAMESPACES.ID, key)
                .set(NAMESPACES.KIND, kind.name())
                .set(NAMESPACES.FULL_PATH, freePath(tx, key, parent, path))
                .set(NAMESPACES.NUMBER, Numbers.next(tx, kind))
                .set(NAMESPACES.PARENT_ID, parent == null ? null : parent.key())
                .set(NAMESPACES.PATH, path)
                .set(NAMESPACES.NAME, Inputs.name("name", name))
                .set(NAMESPACES.DESCRIPTION, Inputs.description(description))
                .execute();
        tx.sql()
                .insertInto(
                        NAMESPACE_ANCESTORS,
                        NAMESPACE_ANCESTORS.NAMESPACE_ID,
                        NAMESPACE_ANCESTORS.ANCESTOR_ID,
                        NAMESPACE_ANCESTORS.DEPTH)
                .values(key, key, 0)
                .execute();
        attach(tx, key, parent);
        return key;
    }

    /** Makes the parent and all above it ancestors of the namespace and all below it. */
    private static void attach(Tx tx, UUID key, @Nullable Group parent) {
        if (parent == null) {
            return;
        }
        NamespaceAncestors above = NAMESPACE_ANCESTORS.as("above");
        NamespaceAncestors below = NAMESPACE_ANCESTORS.as("below");
        tx.sql()
                .insertInto(
                        NAMESPACE_ANCESTORS,
                        NAMESPACE_ANCESTORS.NAMESPACE_ID,
                        NAMESPACE_ANCESTORS.ANCESTOR_ID,
                        NAMESPACE_ANCESTORS.DEPTH)
                .select(DSL.select(
                                below.NAMESPACE_ID,
                                above.ANCESTOR_ID,
                                above.DEPTH.plus(below.DEPTH).plus(1))
                        .from(above, below)
                        .where(above.NAMESPACE_ID.eq(parent.key()), below.ANCESTOR_ID.eq(key)))
                .execute();
    }

    private static void relocate(Tx tx, Namespace namespace, @Nullable Group parent, String path, String verb) {
        String fullPath = freePath(tx, namespace.key(), parent, path);
        tx.sql()
                .update(NAMESPACES)
                .set(NAMESPACES.PATH, path)
                .set(NAMESPACES.PARENT_ID, parent == null ? null : parent.key())
                .where(NAMESPACES.ID.eq(namespace.key()))
                .execute();
        tx.sql()
                .update(NAMESPACES)
                .set(
                        NAMESPACES.FULL_PATH,
                        DSL.concat(
                                fullPath,
                                DSL.substring(
                                        NAMESPACES.FULL_PATH,
                                        namespace.fullPath().length() + 1)))
                .where(NAMESPACES.ID.in(Namespaces.andBelow(namespace.key())))
                .execute();
        Audit.record(tx, action(namespace, verb), fullPath, Map.of("from", namespace.fullPath()));
        tx.publish(new NamespaceEvents.PathChanged(tx, namespace));
        tx.publish(new NameTaken(tx, Reference.Kind.GROUP));
        tx.publish(new NameTaken(tx, Reference.Kind.PROJECT));
    }

    private static String freePath(Tx tx, UUID claimant, @Nullable Group parent, String path) {
        String fullPath = fullPath(parent, Inputs.path("path", path));
        if (tx.sql().fetchExists(NAMESPACES, Namespaces.at(fullPath), NAMESPACES.ID.ne(claimant))) {
            throw RefusalException.duplicate("The path " + fullPath + " is taken.");
        }
        return fullPath;
    }

    private void requireWithinNesting(Tx tx, UUID key) {
        boolean tooDeep = tx.sql()
                .fetchExists(DSL.selectOne()
                        .from(NAMESPACE_ANCESTORS)
                        .join(NAMESPACES)
                        .on(NAMESPACES.ID.eq(NAMESPACE_ANCESTORS.NAMESPACE_ID))
                        .where(NAMESPACES.ID.in(Namespaces.andBelow(key)), Namespaces.ofKind(Reference.Kind.GROUP))
                        .and(NAMESPACE_ANCESTORS.DEPTH.ge(maxNesting)));
        if (tooDeep) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED, "Groups can be nested at most " + maxNesting + " deep.");
        }
    }

    private static String fullPath(@Nullable Group parent, String path) {
        return parent == null ? path : parent.fullPath() + "/" + path;
    }

    private static String action(Namespace namespace, String verb) {
        return (namespace instanceof Group ? "group." : "project.") + verb;
    }
}
