/** The entry point. */
@NullMarked
package dev.countersign;

import org.jspecify.annotations.NullMarked;
