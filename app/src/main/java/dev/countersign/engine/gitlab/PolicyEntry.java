package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import java.util.List;

/** One valid policy of a file, whatever its type. Two of one type are equal when their {@link #yaml} is. */
public interface PolicyEntry {
    /** Not unique, even within a file. */
    String name();

    /** Empty if there is none. */
    String description();

    boolean enabled();

    /** This policy alone, with aliases resolved. Comments, layout and its place in the file do not change it. */
    String yaml();

    PolicyScope scope();

    /** Every user, group, project and framework that the policy points at, once each. */
    List<Reference> references();

    /** In the order of the file. */
    List<RuleText> ruleTexts();
}
