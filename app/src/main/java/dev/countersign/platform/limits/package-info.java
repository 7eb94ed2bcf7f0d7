/** Keeps one caller from using up the server: the rate of requests, how many run at once, and for how long. */
@NullMarked
package dev.countersign.platform.limits;

import org.jspecify.annotations.NullMarked;
