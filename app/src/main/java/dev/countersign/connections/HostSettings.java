package dev.countersign.connections;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.db.tables.records.HostConnectionsRecord;
import dev.countersign.engine.LinkMode;
import dev.countersign.hosts.StatusContext;
import dev.countersign.platform.RefusalException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What policy-bot's server has settings for.
 *
 * @param policyPath where a branch has its own policy
 * @param sharedRepository the name of the repository that holds an owner's shared policy; empty for none
 * @param forceSharedPolicy whether repositories' own files are passed over
 * @param ownPolicyMode whether those files bind a repository that has not been switched from policy-bot
 * @param policyBotPrefix what policy-bot's own status is called before the colon
 */
public record HostSettings(
        String statusPrefix,
        String policyPath,
        String sharedRepository,
        String sharedPolicyPath,
        boolean forceSharedPolicy,
        LinkMode ownPolicyMode,
        String policyBotPrefix) {
    public static final HostSettings USUAL = new HostSettings(
            StatusContext.DEFAULT.prefix(),
            ".policy.yml",
            ".github",
            "policy.yml",
            false,
            LinkMode.ENFORCE,
            "policy-bot");

    private static final Pattern PREFIX = Pattern.compile("[A-Za-z0-9]([A-Za-z0-9 ._/-]{0,38}[A-Za-z0-9._/-])?");
    private static final int LONGEST_PATH = 255;

    /** Null leaves a setting as it is. */
    record Input(
            @Nullable String statusPrefix,
            @Nullable String policyPath,
            @Nullable String sharedRepository,
            @Nullable String sharedPolicyPath,
            @Nullable Boolean forceSharedPolicy,
            @Nullable LinkMode ownPolicyMode,
            @Nullable String policyBotPrefix) {}

    public static HostSettings of(HostConnectionsRecord row) {
        return new HostSettings(
                row.getStatusPrefix(),
                row.getPolicyPath(),
                row.getSharedRepository(),
                row.getSharedPolicyPath(),
                row.getForceSharedPolicy(),
                row.getObservesOwnPolicies() ? LinkMode.OBSERVE : LinkMode.ENFORCE,
                row.getPolicyBotPrefix());
    }

    /** Whether it names a file from the top of a repository, and can be nothing else in an address. */
    public static boolean isFilePath(String path) {
        return path.length() <= LONGEST_PATH
                && path.chars().noneMatch(Character::isISOControl)
                && Stream.of(path.split("/", -1)).noneMatch(List.of("", ".", "..")::contains);
    }

    public StatusContext statusContext() {
        return new StatusContext(statusPrefix);
    }

    public boolean looksUpAs(HostSettings other) {
        return policyPath.equals(other.policyPath)
                && sharedRepository.equals(other.sharedRepository)
                && sharedPolicyPath.equals(other.sharedPolicyPath)
                && forceSharedPolicy == other.forceSharedPolicy;
    }

    /** Whether we post under policy-bot's name, so that a check which a rule requires may be either's. */
    public boolean standsInForPolicyBot() {
        return statusPrefix.equals(policyBotPrefix);
    }

    HostSettings with(Input input) {
        HostSettings next = new HostSettings(
                prefix("statusPrefix", requireNonNullElse(input.statusPrefix(), statusPrefix)),
                path("policyPath", requireNonNullElse(input.policyPath(), policyPath)),
                requireNonNullElse(input.sharedRepository(), sharedRepository),
                path("sharedPolicyPath", requireNonNullElse(input.sharedPolicyPath(), sharedPolicyPath)),
                requireNonNullElse(input.forceSharedPolicy(), forceSharedPolicy),
                requireNonNullElse(input.ownPolicyMode(), ownPolicyMode),
                prefix("policyBotPrefix", requireNonNullElse(input.policyBotPrefix(), policyBotPrefix)));
        if (!next.sharedRepository.isEmpty()
                && (!isFilePath(next.sharedRepository) || next.sharedRepository.contains("/"))) {
            throw RefusalException.invalid(
                    "sharedRepository must be a repository's name without its owner, such as \".github\".");
        }
        if (next.forceSharedPolicy && next.sharedRepository.isEmpty()) {
            throw RefusalException.invalid("forceSharedPolicy needs a sharedRepository.");
        }
        return next;
    }

    void writeTo(HostConnectionsRecord row) {
        row.setStatusPrefix(statusPrefix);
        row.setPolicyPath(policyPath);
        row.setSharedRepository(sharedRepository);
        row.setSharedPolicyPath(sharedPolicyPath);
        row.setForceSharedPolicy(forceSharedPolicy);
        row.setObservesOwnPolicies(ownPolicyMode == LinkMode.OBSERVE);
        row.setPolicyBotPrefix(policyBotPrefix);
    }

    private static String path(String field, String path) {
        if (!isFilePath(path)) {
            throw RefusalException.invalid(
                    field + " must be a file's path from the top of a repository, such as \".github/policy.yml\".");
        }
        return path;
    }

    private static String prefix(String field, String prefix) {
        if (!PREFIX.matcher(prefix).matches()) {
            throw RefusalException.invalid(
                    field
                            + " takes up to 40 letters, digits, spaces and \"._/-\", such as \"policy-bot\". Leave out the colon.");
        }
        return prefix;
    }
}
