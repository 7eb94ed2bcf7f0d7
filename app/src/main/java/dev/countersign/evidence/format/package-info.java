/** The export as it is written and read, and its verification. No Spring and no SQL. */
@NullMarked
package dev.countersign.evidence.format;

import org.jspecify.annotations.NullMarked;
