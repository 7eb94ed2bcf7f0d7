/** Tells subscribers, on every replica, that something has changed. */
@NullMarked
package dev.countersign.platform.live;

import org.jspecify.annotations.NullMarked;
