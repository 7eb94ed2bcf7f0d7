/** Runs background work on db-scheduler. What is owed is in the features' own tables, as version gaps. */
@NullMarked
package dev.countersign.platform.jobs;

import org.jspecify.annotations.NullMarked;
