package dev.countersign.sync;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GateChangeTest {
    private static final Map<String, String> THEIRS = Map.of("push", "true", "approvals", "1", "check/ci", "yes");
    private static final Map<String, String> GATED =
            Map.of("push", "false", "approvals", "1", "check/ci", "yes", "check/ours", "yes");

    private static Map<String, String> with(Map<String, String> settings, String key, String value) {
        Map<String, String> changed = new HashMap<>(settings);
        changed.put(key, value);
        return changed;
    }

    @Test
    void undoingKeepsWhatOthersHaveSet() {
        GateChange change = GateChange.after(null, "main", THEIRS, GATED);
        assertThat(change.undoneIn(with(GATED, "approvals", "2"))).isEqualTo(with(THEIRS, "approvals", "2"));
        assertThat(change.undoing("rule main"))
                .contains("In the rule main: stop requiring \"ours\"; set push to \"true\".");
    }

    @Test
    void repairedDriftIsNotBroughtBack() {
        GateChange change = GateChange.after(
                GateChange.after(null, "main", THEIRS, GATED), "main", with(GATED, "approvals", "0"), GATED);
        assertThat(change.undoneIn(GATED)).isEqualTo(THEIRS);
    }

    @Test
    void aRuleThatWeMadeAgainGoesBackToTheOneThatWasDeleted() {
        Map<String, String> remade = Map.of("push", "false", "approvals", "0");
        GateChange change = GateChange.after(GateChange.after(null, "main", THEIRS, GATED), "main", null, remade);
        assertThat(change.isOursAlone(remade)).isFalse();
        assertThat(change.undoneIn(remade)).isEqualTo(THEIRS);
    }

    @Test
    void aRuleThatWeMadeIsOursUntilSomeoneElseSetsSomethingInIt() {
        GateChange made = GateChange.after(null, "main", null, THEIRS);
        assertThat(GateChange.after(made, "main", THEIRS, GATED).isOursAlone(GATED))
                .isTrue();
        Map<String, String> shared = with(GATED, "approvals", "2");
        assertThat(GateChange.after(made, "main", with(THEIRS, "approvals", "2"), shared)
                        .isOursAlone(shared))
                .isFalse();
    }
}
