package dev.countersign.platform;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/**
 * What callers may ask for. Past a limit the answer is a refusal that names it.
 *
 * @param regoEvaluations at once, on one replica
 * @param requestsPerMinute of one credential
 * @param concurrentRequests of one organization, on one replica
 * @param subscriptions of one organization, on one replica
 * @param waitingRequests how many more may wait for a turn, each for at most {@code requestWait}
 */
@ConfigurationProperties("countersign.limits")
public record Limits(
        @DefaultValue("1MB") DataSize policyFileSize,
        @DefaultValue("1000") int policiesPerFile,
        @DefaultValue("100") int rulesPerPolicy,
        @DefaultValue("64") int policyNesting,
        @DefaultValue("200000") int policyNodes,

        @DefaultValue("1s") @DurationUnit(ChronoUnit.SECONDS)
        Duration regoTime,

        @DefaultValue("64MB") DataSize regoMemory,
        @DefaultValue("4") int regoEvaluations,
        @DefaultValue("365d") @DurationUnit(ChronoUnit.DAYS) Duration waiverLife,
        @DefaultValue("24h") @DurationUnit(ChronoUnit.HOURS) Duration emergencyWaiverLife,
        @DefaultValue("100MB") DataSize reportSize,
        @DefaultValue("200000") int reportFindings,
        @DefaultValue("25MB") DataSize webhookSize,
        @DefaultValue("4MB") DataSize graphqlRequestSize,
        @DefaultValue("20") int graphqlDepth,
        @DefaultValue("250000") long graphqlCost,

        @DefaultValue("10s") @DurationUnit(ChronoUnit.SECONDS)
        Duration graphqlTime,

        @DefaultValue("100") int pageSize,
        @DefaultValue("20") int groupNesting,
        @DefaultValue("6000") int requestsPerMinute,
        @DefaultValue("8") int concurrentRequests,
        @DefaultValue("64") int waitingRequests,
        @DefaultValue("1000") int subscriptions,

        @DefaultValue("3s") @DurationUnit(ChronoUnit.SECONDS)
        Duration requestWait) {

    public Limits {
        if (requestsPerMinute < 1 || concurrentRequests < 1 || regoEvaluations < 1) {
            throw new StartupException("COUNTERSIGN_LIMITS_REQUESTS_PER_MINUTE, COUNTERSIGN_LIMITS_CONCURRENT_REQUESTS"
                    + " and COUNTERSIGN_LIMITS_REGO_EVALUATIONS must be at least 1.");
        }
    }
}
