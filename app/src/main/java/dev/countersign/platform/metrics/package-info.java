/** Prometheus metrics, on a port of their own. No label names a tenant. */
@NullMarked
package dev.countersign.platform.metrics;

import org.jspecify.annotations.NullMarked;
