/** Reads policy-bot's {@code .policy.yml}, and decides merge requests by it as policy-bot would. */
@NullMarked
package dev.countersign.engine.policybot;

import org.jspecify.annotations.NullMarked;
