/** The adapter for Gitea. The oddities that comments name were seen on Gitea 1.25.5. */
@NullMarked
package dev.countersign.hosts.gitea;

import org.jspecify.annotations.NullMarked;
