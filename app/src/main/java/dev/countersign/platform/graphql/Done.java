package dev.countersign.platform.graphql;

/** The payload of a mutation that has nothing to return but its errors. */
public record Done() {}
