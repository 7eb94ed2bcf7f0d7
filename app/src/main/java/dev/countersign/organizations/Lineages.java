package dev.countersign.organizations;

import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** The groups above some projects, read once for all of them. */
public final class Lineages {
    private final Map<UUID, List<Group>> byParent;

    public Lineages(Tx tx, Collection<Project> projects) {
        this.byParent = tx.sql()
                .select(NAMESPACES.fields())
                .select(NAMESPACE_ANCESTORS.NAMESPACE_ID)
                .from(NAMESPACE_ANCESTORS)
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(NAMESPACE_ANCESTORS.ANCESTOR_ID))
                .where(SqlArrays.among(
                        NAMESPACE_ANCESTORS.NAMESPACE_ID,
                        projects.stream().map(Project::parentKey).collect(toSet())))
                .orderBy(NAMESPACE_ANCESTORS.DEPTH.desc())
                .fetchGroups(NAMESPACE_ANCESTORS.NAMESPACE_ID, row -> (Group) Namespaces.of(row));
    }

    /** Root first. */
    public List<Group> above(Project project) {
        return byParent.getOrDefault(project.parentKey(), List.of());
    }

    /** The ids of the project and of all above it: wherever a member or a branch rule of it can be set. */
    public List<UUID> andAbove(Project project) {
        return Stream.concat(above(project).stream().map(Group::key), Stream.of(project.key()))
                .toList();
    }

    public Set<UUID> andAbove(Collection<Project> projects) {
        return projects.stream().flatMap(project -> andAbove(project).stream()).collect(toSet());
    }
}
