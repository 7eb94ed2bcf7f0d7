/** One interface to Git hosts, and an adapter for each. Knows no policy and no table. */
@NullMarked
package dev.countersign.hosts;

import org.jspecify.annotations.NullMarked;
