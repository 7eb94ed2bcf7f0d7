package dev.countersign.policies;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.mergerequests.ProposedFiles;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Limits;
import java.util.List;
import org.springframework.stereotype.Component;

/** Checks a policy file that is only proposed, so that the change which brings it can be held back. */
@Component
public final class PolicyFileFaults implements ProposedFiles {
    private static final int MAX_FAULTS = 10;

    private final PolicyLimits limits;

    PolicyFileFaults(Limits limits) {
        this.limits = PolicyFiles.limitsFrom(limits);
    }

    @Override
    public List<String> faults(byte[] policyFile) {
        return sentences("", PolicyFile.parse(policyFile, limits).errors());
    }

    public static List<String> sentences(String lead, List<Diagnostic> errors) {
        return errors.stream()
                .limit(MAX_FAULTS)
                .map(error -> Inputs.storable(lead + PolicyFiles.problem(error).text()))
                .toList();
    }
}
