/** What a draft of some policy files would do to scopes, open merge requests and past merges. */
@NullMarked
package dev.countersign.previews;

import org.jspecify.annotations.NullMarked;
