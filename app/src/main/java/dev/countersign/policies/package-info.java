/** Policy projects, the read model that mirrors them, and the vetoes that policies cast. */
@NullMarked
package dev.countersign.policies;

import org.jspecify.annotations.NullMarked;
