package dev.countersign.platform;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/** What one request may ask for. Past a limit the answer is a refusal that names it. */
@ConfigurationProperties("countersign.limits")
public record Limits(
        @DefaultValue("1MB") DataSize policyFileSize,
        @DefaultValue("1000") int policiesPerFile,
        @DefaultValue("100") int rulesPerPolicy,
        @DefaultValue("64") int policyNesting,
        @DefaultValue("200000") int policyNodes,
        @DefaultValue("100MB") DataSize reportSize,
        @DefaultValue("200000") int reportFindings,
        @DefaultValue("25MB") DataSize webhookSize,
        @DefaultValue("4MB") DataSize graphqlRequestSize,
        @DefaultValue("20") int graphqlDepth,
        @DefaultValue("100") int pageSize,
        @DefaultValue("20") int groupNesting) {}
