/** Approval gates for deployments and tasks. A pipeline does the work; we say when it may. */
@NullMarked
package dev.countersign.runs;

import org.jspecify.annotations.NullMarked;
