/** What the adapters share: calls, pages, conditional requests, rate limits, signatures and OAuth. */
@NullMarked
package dev.countersign.hosts.rest;

import org.jspecify.annotations.NullMarked;
