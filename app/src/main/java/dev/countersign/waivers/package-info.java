/** Lifts policies for a reason and for a time: who may ask, grant, revoke and review. */
@NullMarked
package dev.countersign.waivers;

import org.jspecify.annotations.NullMarked;
