/** Keeps what happened to each merge and gate, seals it in a hash chain, and exports it for auditors. */
@NullMarked
package dev.countersign.evidence;

import org.jspecify.annotations.NullMarked;
