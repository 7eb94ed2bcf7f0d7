package dev.countersign.access;

import dev.countersign.platform.RefusalException;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What a CI job has proved with its host's OIDC token.
 *
 * @param repository its full path on the host
 * @param sha the one commit that it may report on
 * @param branch set only if the commit is on that branch, and the branch is protected
 * @param workflow the definition that it runs
 */
public record JobIdentity(
        UUID project,
        String repository,
        String sha,
        @Nullable String branch,
        String pipeline,
        String source,
        String workflow) {
    /** Refuses any other commit. */
    public void requireOwn(String commit) {
        if (!sha.equals(commit)) {
            throw RefusalException.notAllowed(
                    "This job's token is good only for commit " + sha + ", which its run is about.");
        }
    }
}
