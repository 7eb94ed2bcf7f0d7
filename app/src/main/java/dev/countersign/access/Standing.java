package dev.countersign.access;

import java.util.List;

/**
 * Where a caller stands on one group or project.
 *
 * @param grants their roles there and above
 * @param inScope whether their token is confined to nothing, to it, or to a group above it
 */
record Standing(List<Explanation.Grant> grants, boolean archived, boolean inScope) {
    static final Standing NOWHERE = new Standing(List.of(), false, false);
}
