/** Tenants, users, groups, projects, members and compliance frameworks. */
@NullMarked
package dev.countersign.organizations;

import org.jspecify.annotations.NullMarked;
