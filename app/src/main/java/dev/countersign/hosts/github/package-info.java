/** The adapter for github.com and Enterprise Server, as a GitHub App. It follows GitHub's documentation. */
@NullMarked
package dev.countersign.hosts.github;

import org.jspecify.annotations.NullMarked;
