package dev.countersign.hosts;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A host's own CI. Like {@link GitHost}, it throws {@link HostException} and is never called in a transaction. */
public interface HostCi {
    /**
     * What a job's OIDC token says of it.
     *
     * @param repositoryId where the job runs
     * @param workflow the definition that it runs, with its repository and ref
     * @param branch set only if the token's ref is a branch
     */
    record Job(
            String repositoryId,
            String runId,
            String workflow,
            @Nullable String branch) {}

    interface ReportSink {
        /** Reads one file of an artifact, and leaves the stream open. */
        void accept(String fileName, InputStream content) throws IOException;
    }

    /** Whether this issuer is the one that signs the tokens of this host's jobs. Makes no request. */
    boolean issuesJobTokens(String issuer);

    /** From a verified token's claims. Empty if they are not a job's. Makes no request. */
    Optional<Job> job(Map<String, Object> claims);

    Optional<HostRun> run(HostRepository repository, String id);

    /**
     * Every run whose {@link HostRun#sha} is this commit. One that holds nothing but external statuses is left out.
     *
     * @param number the merge request whose head it is, so that runs on a merge commit or in a fork are found too
     */
    List<HostRun> runs(HostRepository repository, String sha, @Nullable Long number);

    /** Those of a run that has ended, without any that a later attempt has replaced. */
    List<HostArtifact> artifacts(HostRepository repository, HostRun run);

    /**
     * Hands each report file of the artifact to the sink.
     *
     * @param maxBytes how much is downloaded at most
     * @throws HostException with {@code REFUSED}, and what to mend, if it is gone, too large or no archive
     */
    void read(HostRepository repository, HostRun run, HostArtifact artifact, long maxBytes, ReportSink sink);
}
