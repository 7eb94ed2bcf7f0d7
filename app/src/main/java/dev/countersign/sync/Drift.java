package dev.countersign.sync;

import dev.countersign.audit.Audit;
import dev.countersign.engine.Wording;
import dev.countersign.evidence.BranchEvidence;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Metrics;
import java.util.Map;

/** The ways in which a host's settings are found looser than we left them. */
enum Drift {
    RULE_DELETED,
    RULE_DISPLACED,
    STATUS_NOT_REQUIRED,
    PUSHES_ALLOWED,
    BYPASS_ALLOWED,
    BRANCH_RENAMED,
    BRANCH_DELETED,
    DEFAULT_BRANCH_CHANGED;

    Counter counter() {
        return Metrics.counter("countersign.drift", "kind", Wording.spelling(this));
    }

    void record(Tx tx, Project project, String branchOrRule) {
        tx.afterCommit(new Object(), counter()::increment);
        Audit.record(tx, "host.drift", project.fullPath(), Map.of("kind", this, "name", branchOrRule));
        BranchEvidence.drifted(tx, project, branchOrRule, name());
    }
}
