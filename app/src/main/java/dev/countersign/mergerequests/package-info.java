/** The stored facts of merge requests, whether read from a host or reported through the API. */
@NullMarked
package dev.countersign.mergerequests;

import org.jspecify.annotations.NullMarked;
