/** Regular expressions and globs from policy files, which match in linear time and are bounded in size. */
@NullMarked
package dev.countersign.engine.patterns;

import org.jspecify.annotations.NullMarked;
