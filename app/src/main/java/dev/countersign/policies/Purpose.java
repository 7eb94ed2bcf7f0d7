package dev.countersign.policies;

import dev.countersign.engine.Reference;
import dev.countersign.engine.gitlab.PolicyEntry;
import java.util.List;
import java.util.function.Function;

/** The list of a policy that a reference stands in. */
enum Purpose {
    FRAMEWORKS(policy -> policy.scope().frameworks()),
    INCLUDED_PROJECTS(policy -> policy.scope().includedProjects()),
    EXCLUDED_PROJECTS(policy -> policy.scope().excludedProjects()),
    INCLUDED_GROUPS(policy -> policy.scope().includedGroups()),
    EXCLUDED_GROUPS(policy -> policy.scope().excludedGroups()),
    /** Every reference, those of the scope too. */
    ANY(PolicyEntry::references);

    @SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
    private final Function<PolicyEntry, List<Reference>> list;

    Purpose(Function<PolicyEntry, List<Reference>> list) {
        this.list = list;
    }

    List<Reference> in(PolicyEntry policy) {
        return list.apply(policy);
    }
}
