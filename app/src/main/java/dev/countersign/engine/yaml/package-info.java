/** Reads YAML within limits and keeps every position, so that a dialect can tell an author where a fault is. */
@NullMarked
package dev.countersign.engine.yaml;

import org.jspecify.annotations.NullMarked;
