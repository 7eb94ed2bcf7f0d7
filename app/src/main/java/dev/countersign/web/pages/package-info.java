/** Our own pages. Logins aside, they read and change nothing but through the GraphQL API, as the visitor. */
@NullMarked
package dev.countersign.web.pages;

import org.jspecify.annotations.NullMarked;
