/** What every GraphQL feature shares: scalars, pages, payloads, errors and limits. */
@NullMarked
package dev.countersign.platform.graphql;

import org.jspecify.annotations.NullMarked;
