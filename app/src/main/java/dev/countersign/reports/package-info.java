/** Reads scanners' files into findings. As pure as the engine. */
@NullMarked
package dev.countersign.reports;

import org.jspecify.annotations.NullMarked;
