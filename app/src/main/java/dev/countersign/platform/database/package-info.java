/** The embedded PostgreSQL with its folder, and the checks that any database must pass at a start. */
@NullMarked
package dev.countersign.platform.database;

import org.jspecify.annotations.NullMarked;
