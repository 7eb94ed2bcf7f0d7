package dev.countersign.branches;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What policies have against a push. */
public interface PushVetoes {
    /**
     * What they say of one push.
     *
     * @param vetoes a sentence for each policy that forbids it, naming the policy
     * @param bypassed the names of those that would, but for their {@code bypass_settings}
     */
    record Verdict(List<String> vetoes, List<String> bypassed) {
        /** Call it when the push has been allowed. */
        public void recordBypass(Tx tx, Project project, String branch, PushKind kind, String pusher) {
            Audit.record(
                    tx,
                    "policy.push_bypass",
                    project.fullPath(),
                    Map.of(
                            "branch",
                            branch,
                            "kind",
                            kind,
                            "username",
                            pusher,
                            "policies",
                            bypassed.stream().map(Inputs::storable).toList()));
        }
    }

    /** The pusher is a person's key, or null for someone whom we do not know. */
    Verdict against(Tx tx, Project project, String branch, PushKind kind, @Nullable UUID pusher);
}
