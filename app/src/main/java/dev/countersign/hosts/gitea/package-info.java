/** The adapter for Gitea and Forgejo. Gitea's oddities were seen on 1.25.5; Forgejo's were read in its source. */
@NullMarked
package dev.countersign.hosts.gitea;

import org.jspecify.annotations.NullMarked;
