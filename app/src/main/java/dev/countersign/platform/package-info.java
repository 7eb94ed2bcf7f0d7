/** What every feature stands on: tenant transactions, ids, stored values and errors. */
@NullMarked
package dev.countersign.platform;

import org.jspecify.annotations.NullMarked;
