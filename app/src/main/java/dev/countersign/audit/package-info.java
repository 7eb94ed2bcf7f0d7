/** The append-only trail of changes. */
@NullMarked
package dev.countersign.audit;

import org.jspecify.annotations.NullMarked;
