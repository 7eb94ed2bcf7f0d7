package dev.countersign.engine.rego;

import dev.countersign.engine.PolicyOutcome;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What one policy says.
 *
 * @param result null if it was not run to its end
 * @param sample the input, if the policy asks for it to be kept
 * @param recheckIn when it could say otherwise with no new fact
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RegoRuling(
        PolicyOutcome outcome,
        @Nullable RegoResult result,
        byte @Nullable [] sample,
        @Nullable Duration recheckIn) {
    public static RegoRuling without(PolicyOutcome outcome) {
        return new RegoRuling(outcome, null, null, null);
    }
}
