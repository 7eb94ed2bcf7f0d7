package dev.countersign.decisions;

import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoSource;

/** The large parts that a decision's inputs name by hash, wherever they are kept. */
public interface Materials {
    <T> T blob(String hash, Class<T> type);

    ApprovalPolicy gitLab(String checksum);

    BotPolicy own(String checksum);

    ListedPolicy listed(String checksum);

    RegoProgram program(RegoSource source);
}
