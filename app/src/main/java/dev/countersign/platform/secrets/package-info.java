/** Makes, keeps and encrypts secrets. */
@NullMarked
package dev.countersign.platform.secrets;

import org.jspecify.annotations.NullMarked;
