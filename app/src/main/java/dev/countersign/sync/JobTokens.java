package dev.countersign.sync;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.access.JobIdentity;
import dev.countersign.access.JobLogins;
import dev.countersign.access.oidc.Addressee;
import dev.countersign.access.oidc.OidcTokens;
import dev.countersign.access.oidc.Provider;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.scans.Pipelines;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.stereotype.Component;

/**
 * Lets a CI job in on its host's OIDC token. The token names a repository and a run, and the host says which commit
 * that run is about: a token's own commit can be a merge commit, or the target's tip.
 */
@Component
class JobTokens implements JobLogins {
    private static final Logger LOG = LoggerFactory.getLogger(JobTokens.class);
    private static final int MAX_REMEMBERED = 10_000;

    private record Issuer(UUID connection, String name) {}

    private record Run(UUID connection, HostCi.Job job) {}

    private final Transactions transactions;
    private final HostClients clients;
    private final OidcTokens tokens;
    private final ReadRequests reads;
    private final PageAddresses pages;
    private final Cache<Issuer, URI> keys = Caffeine.newBuilder()
            .maximumSize(MAX_REMEMBERED)
            .expireAfterWrite(Duration.ofHours(1))
            .build();
    private final Cache<Run, JobIdentity> runs = Caffeine.newBuilder()
            .maximumSize(MAX_REMEMBERED)
            .expireAfterWrite(Duration.ofMinutes(1))
            .build();

    JobTokens(
            Transactions transactions,
            HostClients clients,
            OidcTokens tokens,
            ReadRequests reads,
            PageAddresses pages) {
        this.pages = pages;
        this.transactions = transactions;
        this.clients = clients;
        this.tokens = tokens;
        this.reads = reads;
    }

    @Override
    public Optional<Caller> authenticate(String jwt) {
        return Addressee.of(jwt)
                .flatMap(addressee -> addressee.audiences().stream()
                        .flatMap(audience -> HostConnection.ofCiAudience(audience).stream())
                        .findFirst()
                        .map(connection -> caller(session(connection), addressee.issuer(), jwt)));
    }

    private HostSession session(UUID key) {
        Actor system = Actor.system(transactions
                .directory(sql -> HostConnections.organizationOf(sql, key))
                .orElseThrow(OidcTokens::untrusted));
        HostConnection connection =
                transactions.read(system, tx -> HostConnections.find(tx, key)).orElseThrow(OidcTokens::untrusted);
        return new HostSession(transactions, system, connection, clients.open(connection), pages, Duration.ZERO);
    }

    private Caller caller(HostSession session, String issuer, String jwt) {
        HostConnection connection = session.connection();
        HostCi ci = session.host()
                .ci()
                .filter(found -> found.issuesJobTokens(issuer))
                .orElseThrow(OidcTokens::untrusted);
        JobIdentity identity;
        try {
            URI keysUrl = keys.get(
                    new Issuer(connection.key(), issuer),
                    any -> tokens.discover(issuer).keys());
            Jwt verified = tokens.verify(
                    connection.organizationKey(), new Provider(issuer, List.of(connection.ciAudience()), keysUrl), jwt);
            Run run = new Run(
                    connection.key(),
                    ci.job(verified.getClaims())
                            .orElseThrow(() -> new InvalidBearerTokenException("The token is not that of a CI job.")));
            identity = runs.getIfPresent(run);
            if (identity == null) {
                identity = identify(session, ci, run.job());
                runs.put(run, identity);
            }
        } catch (HostException | RefusalException e) {
            LOG.warn("Connection {}: a job's token cannot be checked. {}", connection.key(), e.getMessage());
            throw new AuthenticationServiceException("The host cannot be asked about the job.", e);
        }
        Credential credential = Credential.of(identity);
        UUID user = session.ciAccount();
        return session.read(tx -> Caller.read(tx, user, credential)).orElseThrow(OidcTokens::untrusted);
    }

    private JobIdentity identify(HostSession session, HostCi ci, HostCi.Job job) {
        Project project = session.read(tx -> MirroredRepositories.withId(
                                tx, session.connection().key(), job.repositoryId())
                        .map(row -> Namespaces.project(tx, row.getId())))
                .orElseThrow(JobTokens::notImported);
        HostRepository repository = session.repository(project.key()).orElseThrow(JobTokens::notImported);
        HostRun run = ci.run(repository, job.runId())
                .orElseThrow(() -> new InvalidBearerTokenException("The host shows no run with this token's id."));
        boolean baseline = job.branch() != null
                && job.branch().equals(run.branch())
                && session.isOfProtectedBranch(project, repository, run);
        // One job's report must not look like all that there is while other runs are scanning.
        List<String> all = RunMirror.counting(
                        ci,
                        repository,
                        run.sha(),
                        session.read(tx -> RunMirror.proposing(tx, project.key(), run.sha())))
                .stream()
                .map(HostRun::id)
                .toList();
        UUID user = session.ciAccount();
        session.write(tx -> {
            Pipelines.awaitNew(tx, project, run.sha(), all, user);
            reads.runs(tx, session.connection().key(), project.key(), List.of(run.sha()), /* again= */ true);
        });
        return new JobIdentity(
                project.key(),
                repository.fullName(),
                run.sha(),
                baseline ? run.branch() : null,
                run.id(),
                run.source(),
                Inputs.storable(job.workflow()));
    }

    private static InvalidBearerTokenException notImported() {
        return new InvalidBearerTokenException(
                "The job runs in a repository that has not been imported. From a fork, leave the reports as artifacts.");
    }
}
