package dev.countersign.access;

import dev.countersign.platform.Tx;

/** Someone sent a credential that was this user's and is no longer good. Published inside a transaction. */
public record CredentialRefused(Tx tx, String username, Credential credential, String reason) {}
