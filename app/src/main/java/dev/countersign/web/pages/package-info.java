/** Our own pages. They read and change nothing but through the GraphQL API, as the visitor. */
@NullMarked
package dev.countersign.web.pages;

import org.jspecify.annotations.NullMarked;
