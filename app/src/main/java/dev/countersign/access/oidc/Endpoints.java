package dev.countersign.access.oidc;

import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * The addresses that a provider publishes.
 *
 * @param authorization null, like {@code token}, unless it names a secure one. An issuer of CI tokens has none
 */
public record Endpoints(
        URI keys, @Nullable URI authorization, @Nullable URI token) {}
