/** Credentials for Git hosts, and the users that hosts' accounts stand for. */
@NullMarked
package dev.countersign.connections;

import org.jspecify.annotations.NullMarked;
