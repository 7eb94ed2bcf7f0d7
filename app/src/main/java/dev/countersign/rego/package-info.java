/** Has {@code opa} compile a Rego policy to Wasm, and runs that within limits. */
@NullMarked
package dev.countersign.rego;

import org.jspecify.annotations.NullMarked;
