/** The commands that a CI job runs against a server. */
@NullMarked
package dev.countersign.cli.ci;

import org.jspecify.annotations.NullMarked;
