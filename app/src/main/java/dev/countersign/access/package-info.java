/** Who is calling, and what they may do. */
@NullMarked
package dev.countersign.access;

import org.jspecify.annotations.NullMarked;
