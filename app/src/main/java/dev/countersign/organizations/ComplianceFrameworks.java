package dev.countersign.organizations;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.PROJECT_FRAMEWORKS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.ComplianceFrameworksRecord;
import dev.countersign.engine.Reference;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Defines frameworks and puts them on projects. */
public final class ComplianceFrameworks {
    private static final Pattern COLOR = Pattern.compile("#([0-9a-fA-F]{3}|[0-9a-fA-F]{6})");
    private static final String DEFAULT_COLOR = "#6b7280";

    /** Null leaves a field as it is, or at its default. */
    record Params(
            @Nullable String name,
            @Nullable String description,
            @Nullable String color) {}

    /** Its name is free for another. */
    public record Deleted(Tx tx, long number) {}

    private ComplianceFrameworks() {}

    /** The numbers of the frameworks on each of these projects. One with none has no entry. */
    public static Map<UUID, List<Long>> numbersOn(Tx tx, Collection<UUID> projects) {
        return tx.sql()
                .select(PROJECT_FRAMEWORKS.PROJECT_ID, COMPLIANCE_FRAMEWORKS.NUMBER)
                .from(PROJECT_FRAMEWORKS)
                .join(COMPLIANCE_FRAMEWORKS)
                .on(COMPLIANCE_FRAMEWORKS.ID.eq(PROJECT_FRAMEWORKS.FRAMEWORK_ID))
                .where(SqlArrays.among(PROJECT_FRAMEWORKS.PROJECT_ID, projects))
                .orderBy(COMPLIANCE_FRAMEWORKS.ID)
                .fetchGroups(PROJECT_FRAMEWORKS.PROJECT_ID, COMPLIANCE_FRAMEWORKS.NUMBER);
    }

    /** The one framework of this name; where several groups have one, that of a group above {@code near}. */
    public static Optional<ComplianceFramework> named(Tx tx, String name, Namespace near) {
        Condition named = COMPLIANCE_FRAMEWORKS.NAME.equalIgnoreCase(name);
        return Stream.of(named, named.and(availableTo(near)))
                .map(which -> all(tx, which))
                .filter(found -> found.size() == 1)
                .map(found -> found.get(0))
                .findFirst();
    }

    /** Those that some project at or below it can be given. */
    public static List<ComplianceFramework> around(Tx tx, Namespace namespace) {
        return all(
                tx, availableTo(namespace).or(COMPLIANCE_FRAMEWORKS.GROUP_ID.in(Namespaces.andBelow(namespace.key()))));
    }

    static Condition labelling(Project project) {
        return COMPLIANCE_FRAMEWORKS.ID.in(DSL.select(PROJECT_FRAMEWORKS.FRAMEWORK_ID)
                .from(PROJECT_FRAMEWORKS)
                .where(PROJECT_FRAMEWORKS.PROJECT_ID.eq(project.key())));
    }

    static Condition availableTo(Namespace namespace) {
        return COMPLIANCE_FRAMEWORKS.GROUP_ID.in(Namespaces.andAbove(namespace.key()));
    }

    static List<ComplianceFramework> ownedBy(Tx tx, Namespace namespace) {
        return all(tx, COMPLIANCE_FRAMEWORKS.GROUP_ID.eq(namespace.key()));
    }

    public static List<ComplianceFramework> all(Tx tx, Condition which) {
        return tx.sql()
                .selectFrom(COMPLIANCE_FRAMEWORKS)
                .where(which)
                .orderBy(COMPLIANCE_FRAMEWORKS.NUMBER)
                .fetch(ComplianceFramework::of);
    }

    static ComplianceFramework create(Tx tx, Group group, Params params, @Nullable Integer chosenNumber) {
        long number = chosenNumber == null ? Numbers.next(tx, Reference.Kind.FRAMEWORK) : claim(tx, chosenNumber);
        return save(
                tx, new ComplianceFramework(Ids.next(), number, group.key(), "", "", DEFAULT_COLOR), params, "create");
    }

    static ComplianceFramework update(Tx tx, ComplianceFramework framework, Params params) {
        return save(tx, framework, params, "update");
    }

    static void delete(Tx tx, ComplianceFramework framework) {
        List<UUID> labelled = tx.sql()
                .fetch(PROJECT_FRAMEWORKS, PROJECT_FRAMEWORKS.FRAMEWORK_ID.eq(framework.key()))
                .getValues(PROJECT_FRAMEWORKS.PROJECT_ID);
        tx.sql()
                .deleteFrom(COMPLIANCE_FRAMEWORKS)
                .where(COMPLIANCE_FRAMEWORKS.ID.eq(framework.key()))
                .execute();
        audit(tx, framework, "delete");
        tx.publish(new NamespaceEvents.ScopeChanged(tx, Projects.among(labelled)));
        tx.publish(new Deleted(tx, framework.number()));
    }

    /** Makes the project's frameworks exactly these. */
    static void assign(Tx tx, Project project, Set<UUID> keys) {
        // A label stays usable on a project that has been moved out of its group.
        List<ComplianceFramework> frameworks = all(
                tx, COMPLIANCE_FRAMEWORKS.ID.in(keys).and(availableTo(project).or(labelling(project))));
        if (frameworks.size() != keys.size()) {
            throw new NotFoundException();
        }
        tx.sql()
                .deleteFrom(PROJECT_FRAMEWORKS)
                .where(PROJECT_FRAMEWORKS.PROJECT_ID.eq(project.key()))
                .execute();
        keys.forEach(key -> tx.sql()
                .insertInto(PROJECT_FRAMEWORKS, PROJECT_FRAMEWORKS.PROJECT_ID, PROJECT_FRAMEWORKS.FRAMEWORK_ID)
                .values(project.key(), key)
                .execute());
        Audit.record(
                tx,
                "project.set_compliance_frameworks",
                project.fullPath(),
                Map.of(
                        "frameworks",
                        frameworks.stream().map(ComplianceFramework::name).toList()));
        tx.publish(new NamespaceEvents.ScopeChanged(tx, Namespaces.andBelow(project.key())));
    }

    private static long claim(Tx tx, long number) {

        if (tx.sql().fetchExists(COMPLIANCE_FRAMEWORKS, COMPLIANCE_FRAMEWORKS.NUMBER.eq(number))) {
            throw RefusalException.duplicate("Another framework has the number " + number + ".");
        }
        return Numbers.reserve(tx, Reference.Kind.FRAMEWORK.name(), number);
    }

    private static ComplianceFramework save(Tx tx, ComplianceFramework old, Params params, String verb) {
        ComplianceFrameworksRecord row = tx.sql().newRecord(COMPLIANCE_FRAMEWORKS);
        row.setId(old.key());
        row.setNumber(old.number());
        row.setGroupId(old.groupKey());
        row.setName(Inputs.name("name", requireNonNullElse(params.name(), old.name())));
        row.setDescription(Inputs.description(requireNonNullElse(params.description(), old.description())));
        row.setColor(requireNonNullElse(params.color(), old.color()));
        if (!COLOR.matcher(row.getColor()).matches()) {
            throw RefusalException.invalid("color must be written like #1a7f37.");
        }
        if (tx.sql()
                .fetchExists(
                        COMPLIANCE_FRAMEWORKS,
                        COMPLIANCE_FRAMEWORKS.GROUP_ID.eq(old.groupKey()),
                        COMPLIANCE_FRAMEWORKS.NAME.equalIgnoreCase(row.getName()),
                        COMPLIANCE_FRAMEWORKS.ID.ne(old.key()))) {
            throw RefusalException.duplicate(
                    "The group already has a framework named " + Inputs.quote(row.getName()) + ".");
        }
        tx.sql()
                .insertInto(COMPLIANCE_FRAMEWORKS)
                .set(row)
                .onConflict(COMPLIANCE_FRAMEWORKS.ORGANIZATION_ID, COMPLIANCE_FRAMEWORKS.ID)
                .doUpdate()
                .set(row)
                .execute();
        ComplianceFramework framework = ComplianceFramework.of(row);
        audit(tx, framework, verb);
        tx.publish(new NameTaken(tx, Reference.Kind.FRAMEWORK));
        return framework;
    }

    private static void audit(Tx tx, ComplianceFramework framework, String verb) {
        Audit.record(
                tx,
                "compliance_framework." + verb,
                Namespaces.get(tx, framework.groupKey()).fullPath(),
                Map.of("number", framework.number(), "name", framework.name()));
    }
}
