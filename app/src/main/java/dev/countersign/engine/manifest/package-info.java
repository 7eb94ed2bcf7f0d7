/** The policies that a policy project keeps one to a file, and the manifest that says where and how they apply. */
@NullMarked
package dev.countersign.engine.manifest;

import org.jspecify.annotations.NullMarked;
