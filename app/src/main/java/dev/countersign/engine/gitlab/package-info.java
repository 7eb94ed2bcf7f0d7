/** GitLab's merge request approval policies: reading a policy file, and deciding a merge request by it. */
@NullMarked
package dev.countersign.engine.gitlab;

import org.jspecify.annotations.NullMarked;
