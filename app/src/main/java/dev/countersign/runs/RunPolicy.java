package dev.countersign.runs;

import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import dev.countersign.policies.PolicyTexts;
import java.util.Comparator;
import java.util.List;

/** A policy for runs in whose scope a project is. */
record RunPolicy(Governance.Listed link, ListedPolicy listed) {
    static List<RunPolicy> of(Tx tx, Governance governance, PolicyTexts texts) {
        return governance.forRuns().stream()
                .map(link -> new RunPolicy(link, texts.listed(tx, link.checksum())))
                .sorted(Comparator.comparing(policy -> policy.listed().name()))
                .toList();
    }

    /** One that cannot be read could look at anything. */
    boolean mayReadOfStack(String key) {
        RegoSource source = listed.rego();
        return source == null || (source.mentions("stack") && source.mentions(key));
    }
}
