/** The built-in functions that OPA leaves to whoever runs its Wasm. */
@NullMarked
package dev.countersign.engine.rego.builtins;

import org.jspecify.annotations.NullMarked;
