package dev.countersign.policies;

import dev.countersign.rego.RegoModules;

/** All that an evaluation reads of policies, as it would be once a draft was saved. */
public record DraftedPolicies(
        DraftedGovernances governances, FilePolicies files, PolicyTexts texts, RegoModules modules) {}
