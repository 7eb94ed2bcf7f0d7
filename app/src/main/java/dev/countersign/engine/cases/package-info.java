/** Writes test cases that give the verdicts of a server, and holds what they need of it beside a policy and a snapshot. */
@NullMarked
package dev.countersign.engine.cases;

import org.jspecify.annotations.NullMarked;
