/** Builds snapshots from stored facts, has the engine decide, stores the result and serves it. */
@NullMarked
package dev.countersign.decisions;

import org.jspecify.annotations.NullMarked;
