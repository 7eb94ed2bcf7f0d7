package dev.countersign.organizations;

import dev.countersign.platform.Tx;
import java.util.List;

/** News of a person, published inside the transaction. */
public final class PersonEvents {
    private PersonEvents() {}

    /** The rows that make up this person have just grown, or are about to shrink. */
    public record Merged(Tx tx, User person) {}

    /** Published when a block begins and when it ends. What they have done until now is void. */
    public record Distrusted(Tx tx, User person) {}

    /** Whether their approvals can count may have changed. The numbers are those of all their names. */
    public record StandingChanged(Tx tx, List<Long> numbers) {}

    /** A caller is about to give a custom role here. A listener vetoes by throwing a refusal. */
    public record GivingCustomRole(Tx tx, Namespace namespace, long number) {}
}
