/** Checks tokens that OpenID Connect providers signed. Knows no table, and so no user. */
@NullMarked
package dev.countersign.access.oidc;

import org.jspecify.annotations.NullMarked;
