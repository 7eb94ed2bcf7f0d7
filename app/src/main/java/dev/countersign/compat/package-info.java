/** The routes that policy-bot's server has, in its shapes, so that scripts written for it keep working. */
@NullMarked
package dev.countersign.compat;

import org.jspecify.annotations.NullMarked;
