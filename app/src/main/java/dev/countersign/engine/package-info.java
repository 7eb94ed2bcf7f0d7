/** What a decision rests on and what it says. Pure: no Spring, SQL, network, process or clock. */
@NullMarked
package dev.countersign.engine;

import org.jspecify.annotations.NullMarked;
