/**
 * Reads policy-bot's {@code .policy.yml}, and decides merge requests by it as policy-bot would. The loops that every
 * evaluation runs use an index, since iterators over immutable lists led the profile of {@code ops/bench policy-bot}.
 */
@NullMarked
package dev.countersign.engine.policybot;

import org.jspecify.annotations.NullMarked;
