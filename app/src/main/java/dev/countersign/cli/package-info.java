/** The command line. Only {@code serve} and {@code migrate} start Spring, and only the commands in {@code ci} call a server. */
@NullMarked
package dev.countersign.cli;

import org.jspecify.annotations.NullMarked;
