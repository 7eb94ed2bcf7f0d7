package dev.countersign.policies;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.PROJECT_FRAMEWORKS;

import dev.countersign.engine.gitlab.PolicyScope;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/**
 * {@code policy_scope} as a condition on {@code policies}, {@code projects} and the project's row in {@code namespaces}.
 * It must agree with the engine's {@link PolicyScope}, and a test holds it to that.
 */
final class ScopeSql {
    private ScopeSql() {}

    /** Whether some key answers yes for every project. No project here is personal, so excluding those alone is one. */
    static boolean hasOpenKey(PolicyScope scope) {
        boolean onlyPersonal = scope.excludesPersonal()
                && !scope.excludesArchived()
                && scope.includedProjects().isEmpty()
                && scope.excludedProjects().isEmpty();
        return scope.hasAttributeKeys() || onlyPersonal;
    }

    static Condition inScope() {
        Field<Long> number = POLICY_REFERENCES.NUMBER;
        Condition isProject = number.eq(NAMESPACES.NUMBER);
        Condition isAncestor = number.in(ancestorNumbers());

        // A list counts as given even if none of its entries stands for anything: empty would mean "everything".
        Condition asksFrameworks = lists(Purpose.FRAMEWORKS);
        Condition asksProjects = lists(Purpose.INCLUDED_PROJECTS)
                .or(lists(Purpose.EXCLUDED_PROJECTS))
                .or(POLICIES.SCOPE_EXCLUDES_ARCHIVED);
        Condition asksGroups = lists(Purpose.INCLUDED_GROUPS).or(lists(Purpose.EXCLUDED_GROUPS));

        Condition byFramework = lists(Purpose.FRAMEWORKS, number.in(frameworkNumbers()));
        Condition byProject = admits(Purpose.INCLUDED_PROJECTS, Purpose.EXCLUDED_PROJECTS, isProject)
                .andNot(DSL.condition(POLICIES.SCOPE_EXCLUDES_ARCHIVED).and(PROJECTS.ARCHIVED));
        Condition byGroup = admits(Purpose.INCLUDED_GROUPS, Purpose.EXCLUDED_GROUPS, isAncestor);

        Condition everyAnswerYes = DSL.and(asksFrameworks.not().or(byFramework), byProject, byGroup);
        Condition someAnswerYes = DSL.or(
                DSL.condition(POLICIES.SCOPE_HAS_OPEN_KEY),
                byFramework,
                asksProjects.and(byProject),
                asksGroups.and(byGroup));
        return everyAnswerYes.or(someAnswerYes.and(POLICIES.SCOPE_MATCH_ANY));
    }

    private static Condition admits(Purpose including, Purpose excluding, Condition matches) {
        return lists(excluding)
                .and(lists(excluding, matches))
                .not()
                .and(lists(including).not().or(lists(including, matches)));
    }

    /** Not correlated, so it is looked up once. Asked first, it spares each project the look-up of a list that is not there. */
    private static Condition lists(Purpose purpose) {
        return POLICIES.ID.in(DSL.select(POLICY_REFERENCES.POLICY_ID)
                .from(POLICY_REFERENCES)
                .where(POLICY_REFERENCES.PURPOSE.eq(DSL.inline(purpose.name()))));
    }

    private static Condition lists(Purpose purpose, Condition entry) {
        return DSL.exists(DSL.selectOne()
                .from(POLICY_REFERENCES)
                .where(
                        POLICY_REFERENCES.POLICY_ID.eq(POLICIES.ID),
                        POLICY_REFERENCES.PURPOSE.eq(DSL.inline(purpose.name())),
                        entry));
    }

    private static Select<Record1<Long>> frameworkNumbers() {
        return DSL.select(COMPLIANCE_FRAMEWORKS.NUMBER)
                .from(PROJECT_FRAMEWORKS)
                .join(COMPLIANCE_FRAMEWORKS)
                .on(COMPLIANCE_FRAMEWORKS.ID.eq(PROJECT_FRAMEWORKS.FRAMEWORK_ID))
                .where(PROJECT_FRAMEWORKS.PROJECT_ID.eq(PROJECTS.ID));
    }

    private static Select<Record1<Long>> ancestorNumbers() {
        var line = NAMESPACE_ANCESTORS.as("line");
        var ancestor = NAMESPACES.as("ancestor");
        return DSL.select(ancestor.NUMBER)
                .from(line)
                .join(ancestor)
                .on(ancestor.ID.eq(line.ANCESTOR_ID))
                .where(line.NAMESPACE_ID.eq(PROJECTS.ID), line.DEPTH.gt(0));
    }
}
