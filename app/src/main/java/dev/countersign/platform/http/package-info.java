/** Requests to addresses that tenants supply, kept off the operator's own network. */
@NullMarked
package dev.countersign.platform.http;

import org.jspecify.annotations.NullMarked;
