/** The embedded PostgreSQL and the folder that it lives in. */
@NullMarked
package dev.countersign.platform.database;

import org.jspecify.annotations.NullMarked;
