package dev.countersign.organizations;

import static dev.countersign.db.Tables.NAMESPACES;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.engine.Reference;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Finds groups and projects for a caller. One that is forbidden looks exactly like one that is missing. */
@Component
public final class PermittedNamespaces {
    private final Authorizer authorizer;
    private final Transactions transactions;
    private final Pages pages;

    PermittedNamespaces(Authorizer authorizer, Transactions transactions, Pages pages) {
        this.authorizer = authorizer;
        this.transactions = transactions;
        this.pages = pages;
    }

    public Namespace require(Tx tx, String fullPath, Permission permission) {
        return require(tx, Namespaces.at(fullPath), permission, Namespace.class);
    }

    public Group group(Tx tx, String fullPath, Permission permission) {
        return require(tx, Namespaces.at(fullPath), permission, Group.class);
    }

    public Project project(Tx tx, String fullPath, Permission permission) {
        return require(tx, Namespaces.at(fullPath), permission, Project.class);
    }

    public Project projectById(Tx tx, String globalId, Permission permission) {
        return require(tx, NAMESPACES.ID.eq(Ids.parse(Project.TYPE, globalId)), permission, Project.class);
    }

    /** One that the caller's roles let them see, even if their token may not read it. */
    Optional<Namespace> visible(Tx tx, Caller caller, String fullPath) {
        return Namespaces.find(tx, fullPath)
                .filter(found -> !authorizer
                        .explain(
                                tx,
                                caller,
                                found instanceof Group ? Permission.READ_GROUP : Permission.READ_PROJECT,
                                found)
                        .grantedBy()
                        .isEmpty());
    }

    /** Where a new or moved group is to go. Null is the top level, which takes the permission organization-wide. */
    public @Nullable Group parentForGroup(Tx tx, @Nullable String parentPath) {
        if (parentPath == null) {
            authorizer.require(tx.actor(), Permission.CREATE_GROUP);
            return null;
        }
        return group(tx, parentPath, Permission.CREATE_GROUP);
    }

    /** For a batch loader: the group that each source points at, where the caller may read it. */
    public <S> Map<S, Group> groupsOf(Caller caller, List<S> sources, Function<S, @Nullable UUID> key) {
        return load(caller, sources, key, Permission.READ_GROUP, Group.class);
    }

    /** For a batch loader: the project that each source points at, where the caller may read it. */
    public <S> Map<S, Project> projectsOf(Caller caller, List<S> sources, Function<S, @Nullable UUID> key) {
        return load(caller, sources, key, Permission.READ_PROJECT, Project.class);
    }

    public PageConnection<Group> groups(Caller caller, PageRequest page, Condition which) {
        return page(
                caller, page, which.and(Namespaces.ofKind(Reference.Kind.GROUP)), Permission.READ_GROUP, Group.class);
    }

    public PageConnection<Project> projects(Caller caller, PageRequest page, Condition which) {
        return page(
                caller,
                page,
                which.and(Namespaces.ofKind(Reference.Kind.PROJECT)),
                Permission.READ_PROJECT,
                Project.class);
    }

    <T extends Namespace> Optional<T> find(Tx tx, Condition which, Permission permission, Class<T> type) {
        return Namespaces.select(tx, permitted(tx, which, permission))
                .fetchOptional(Namespaces::of)
                .filter(type::isInstance)
                .map(type::cast);
    }

    private <T extends Namespace> T require(Tx tx, Condition which, Permission permission, Class<T> type) {
        // First, so that the answer does not depend on whether it exists.
        Authorizer.requireUsable(tx.actor(), permission);
        T found = Namespaces.select(tx, which)
                .fetchOptional(Namespaces::of)
                .filter(type::isInstance)
                .map(type::cast)
                .orElseThrow(NotFoundException::new);
        authorizer.require(tx, permission, found);
        return found;
    }

    private <T extends Namespace> PageConnection<T> page(
            Caller caller, PageRequest page, Condition which, Permission permission, Class<T> type) {
        return pages.query(
                caller,
                page,
                NAMESPACES.ID,
                tx -> Namespaces.select(tx, permitted(tx, which, permission)),
                row -> type.cast(Namespaces.of(row)));
    }

    private <S, T extends Namespace> Map<S, T> load(
            Caller caller, List<S> sources, Function<S, @Nullable UUID> key, Permission permission, Class<T> type) {
        Set<UUID> keys = sources.stream().map(key).filter(Objects::nonNull).collect(toSet());
        Map<UUID, Namespace> found = transactions.read(
                caller,
                tx -> Namespaces.select(tx, permitted(tx, NAMESPACES.ID.in(keys), permission))
                        .fetchMap(NAMESPACES.ID, Namespaces::of));
        Map<S, T> loaded = new HashMap<>();
        for (S source : sources) {
            Namespace namespace = found.get(key.apply(source));
            if (type.isInstance(namespace)) {
                loaded.put(source, type.cast(namespace));
            }
        }
        return loaded;
    }

    private Condition permitted(Tx tx, Condition which, Permission permission) {
        return which.and(authorizer.permits(tx.actor(), permission, NAMESPACES.ID));
    }
}
