/** Logging in with an organization's own OpenID Connect provider. */
@NullMarked
package dev.countersign.identity;

import org.jspecify.annotations.NullMarked;
