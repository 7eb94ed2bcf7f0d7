package dev.countersign.organizations;

import dev.countersign.engine.Reference;
import dev.countersign.platform.Tx;

/** A user, group, project or framework has a name that it did not have. A policy may have been waiting for it. */
public record NameTaken(Tx tx, Reference.Kind kind) {}
