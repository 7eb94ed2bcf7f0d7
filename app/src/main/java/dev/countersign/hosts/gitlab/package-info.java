/** The adapter for GitLab: gitlab.com and self-managed, on every tier. */
@NullMarked
package dev.countersign.hosts.gitlab;

import org.jspecify.annotations.NullMarked;
