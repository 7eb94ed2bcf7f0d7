/** Uploaded scan reports, and the vulnerabilities that those of the default branch reveal. */
@NullMarked
package dev.countersign.scans;

import org.jspecify.annotations.NullMarked;
