package dev.countersign.organizations;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.PROJECTS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.db.tables.records.NamespacesRecord;
import dev.countersign.engine.Reference;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jooq.Condition;
import org.jooq.Record;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.SelectConditionStep;
import org.jooq.impl.DSL;

/** Reads groups and projects, with no regard to who is asking. For a caller, use {@link PermittedNamespaces}. */
public final class Namespaces {
    private Namespaces() {}

    /** Paths are matched without regard to case. */
    public static Optional<Namespace> find(Tx tx, String fullPath) {
        return select(tx, at(fullPath)).fetchOptional(Namespaces::of);
    }

    public static Namespace get(Tx tx, UUID key) {
        return select(tx, NAMESPACES.ID.eq(key)).fetchSingle(Namespaces::of);
    }

    public static Project project(Tx tx, UUID key) {
        return (Project) get(tx, key);
    }

    public static List<Project> projects(Tx tx, Collection<UUID> keys) {
        return select(tx, SqlArrays.among(NAMESPACES.ID, keys)).fetch(row -> (Project) of(row));
    }

    public static Group group(Tx tx, UUID key) {
        return (Group) get(tx, key);
    }

    /** The ids of a namespace and of all below it. */
    public static Select<Record1<UUID>> andBelow(UUID key) {
        // With a parameter, PostgreSQL soon keeps one plan for all: that for the usual namespace, with next to nothing
        // below.
        return DSL.select(NAMESPACE_ANCESTORS.NAMESPACE_ID)
                .from(NAMESPACE_ANCESTORS)
                .where(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(DSL.inline(key)));
    }

    /** The ids of a namespace and of all above it. */
    public static Select<Record1<UUID>> andAbove(UUID key) {
        return DSL.select(NAMESPACE_ANCESTORS.ANCESTOR_ID)
                .from(NAMESPACE_ANCESTORS)
                .where(NAMESPACE_ANCESTORS.NAMESPACE_ID.eq(key));
    }

    /** For a batch loader: the path of the namespace that each source points at, in the same order. */
    public static <S> List<String> fullPaths(Tx tx, List<S> sources, Function<S, UUID> key) {
        Map<UUID, String> paths = tx.sql()
                .fetch(NAMESPACES, NAMESPACES.ID.in(sources.stream().map(key).collect(toSet())))
                .intoMap(NAMESPACES.ID, NAMESPACES.FULL_PATH);
        return sources.stream().map(key).map(paths::get).toList();
    }

    public static List<Group> groups(Tx tx, Condition which) {
        return all(tx, which.and(ofKind(Reference.Kind.GROUP))).stream()
                .map(Group.class::cast)
                .toList();
    }

    public static List<Namespace> all(Tx tx, Condition which) {
        return select(tx, which).orderBy(NAMESPACES.ID).fetch(Namespaces::of);
    }

    /** A path below the parent that is as close as can be to a name from a host, and not taken. */
    public static String freePath(Tx tx, Group parent, String name) {
        return Inputs.freePath(
                name, path -> find(tx, parent.fullPath() + "/" + path).isPresent());
    }

    static Condition at(String fullPath) {
        return NAMESPACES.FULL_PATH_KEY.eq(fullPath.toLowerCase(Locale.ROOT));
    }

    static Condition ofKind(Reference.Kind kind) {
        return NAMESPACES.KIND.eq(kind.name());
    }

    static SelectConditionStep<Record> select(Tx tx, Condition which) {
        return tx.sql()
                .select(NAMESPACES.fields())
                .select(PROJECTS.DEFAULT_BRANCH, PROJECTS.ARCHIVED, PROJECTS.CONNECTED, PROJECTS.VERSION)
                .from(NAMESPACES)
                .leftJoin(PROJECTS)
                .on(PROJECTS.ID.eq(NAMESPACES.ID))
                .where(which);
    }

    static Namespace of(Record joined) {
        NamespacesRecord row = joined.into(NAMESPACES);
        if (row.getKind().equals(Reference.Kind.GROUP.name())) {
            return new Group(
                    row.getId(),
                    row.getNumber(),
                    row.getParentId(),
                    row.getPath(),
                    row.getFullPath(),
                    row.getName(),
                    row.getDescription());
        }
        return new Project(
                row.getId(),
                row.getNumber(),
                row.getParentId(),
                row.getPath(),
                row.getFullPath(),
                row.getName(),
                row.getDescription(),
                joined.get(PROJECTS.DEFAULT_BRANCH),
                joined.get(PROJECTS.ARCHIVED),
                joined.get(PROJECTS.CONNECTED),
                joined.get(PROJECTS.VERSION));
    }
}
