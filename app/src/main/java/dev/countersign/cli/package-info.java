/** The command line. Every command but {@code serve} works offline, without starting Spring. */
@NullMarked
package dev.countersign.cli;

import org.jspecify.annotations.NullMarked;
