/** What browsers call: subscriptions over WebSocket, and GraphiQL. */
@NullMarked
package dev.countersign.web;

import org.jspecify.annotations.NullMarked;
