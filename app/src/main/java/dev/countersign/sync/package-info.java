/** Talks to Git hosts: import, webhooks in, polling, and statuses and comments out. */
@NullMarked
package dev.countersign.sync;

import org.jspecify.annotations.NullMarked;
