package dev.countersign.decisions;

import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;

/** Those in the database, for as long as the transaction is open. */
record StoredMaterials(Tx tx, PolicyTexts texts, RegoModules modules) implements Materials {
    @Override
    public <T> T blob(String hash, Class<T> type) {
        return Blob.load(tx, hash, type);
    }

    @Override
    public ApprovalPolicy gitLab(String checksum) {
        return texts.get(tx, checksum);
    }

    @Override
    public BotPolicy own(String checksum) {
        return texts.own(tx, checksum);
    }

    @Override
    public ListedPolicy listed(String checksum) {
        return texts.listed(tx, checksum);
    }

    @Override
    public RegoProgram program(RegoSource source) {
        return modules.program(tx, source.text());
    }
}
