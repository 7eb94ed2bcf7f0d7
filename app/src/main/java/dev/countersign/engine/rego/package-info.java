/** Rego's values, and what a Spacelift approval policy's rules make of them. */
@NullMarked
package dev.countersign.engine.rego;

import org.jspecify.annotations.NullMarked;
