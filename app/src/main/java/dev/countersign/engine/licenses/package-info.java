/** What a licence's id, name or expression stands for, by the SPDX licence list. */
@NullMarked
package dev.countersign.engine.licenses;

import org.jspecify.annotations.NullMarked;
