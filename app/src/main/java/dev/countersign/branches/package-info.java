/** Protected branches, and whether a push may go ahead. */
@NullMarked
package dev.countersign.branches;

import org.jspecify.annotations.NullMarked;
