package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Open;
import dev.countersign.access.Permission;
import dev.countersign.hosts.HostAccount;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.User;
import dev.countersign.organizations.UserTokens;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.WebAddresses;
import dev.countersign.platform.secrets.RandomSecrets;
import dev.countersign.platform.secrets.SecretBox;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.stereotype.Controller;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;

/**
 * Lets people prove that an account on a host is theirs, by logging in there. The host's redirect links nothing: it only
 * shows a code, which has to come back with the credential of whoever began. Otherwise sending the address to an approver
 * who is logged in would be enough to get their account.
 */
@Controller
class HostLoginController {
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final Pattern CODE = Pattern.compile("([A-Za-z0-9_-]{1,2000})\\.([A-Za-z0-9._~+/=-]{1,2000})");

    record StartInput(@Nullable String baseUrl) {}

    record StartPayload(String url) {}

    record FinishInput(String code) {}

    record FinishPayload(KnownAccount hostAccount, @Nullable String token) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final HostClients clients;
    private final AccountLinks links;
    private final SecretBox secrets;

    HostLoginController(
            Transactions transactions,
            Authorizer authorizer,
            HostClients clients,
            AccountLinks links,
            SecretBox secrets) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.clients = clients;
        this.links = links;
        this.secrets = secrets;
    }

    @MutationMapping
    StartPayload hostLoginStart(@Argument StartInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.PROVE_HOST_ACCOUNT);
        return transactions.read(caller, tx -> {
            HostConnection connection = chosen(tx, input.baseUrl());
            LoginAttempt attempt =
                    new LoginAttempt(caller.userId(), connection.key(), tx.now().plus(PATIENCE), RandomSecrets.next());
            return new StartPayload(clients.login(connection)
                    .start(secrets.sealForTravel(attempt), attempt.verifier())
                    .toString());
        });
    }

    @GetMapping(HostClients.LOGIN_CALLBACK)
    @Open(because = "it only shows the visitor what the host sent them with")
    ResponseEntity<String> callback(
            @RequestParam(defaultValue = "") String state, @RequestParam(defaultValue = "") String code) {
        String both = state + "." + code;
        boolean granted = CODE.matcher(both).matches()
                && secrets.openFromTravel(state, LoginAttempt.class).isPresent();
        return ResponseEntity.status(granted ? HttpStatus.OK : HttpStatus.BAD_REQUEST)
                .contentType(new MediaType(MediaType.TEXT_PLAIN, UTF_8))
                .body(
                        granted
                                ? "If you began this login yourself, pass this code to hostLoginFinish.\n"
                                        + "If someone sent you the link, give the code to nobody: it lets them approve in your name.\n\n"
                                        + both + "\n"
                                : "The Git host did not confirm the login. Begin again with hostLoginStart.\n");
    }

    @MutationMapping
    FinishPayload hostLoginFinish(@Argument FinishInput input, @ContextValue Caller caller) {
        authorizer.require(caller, Permission.PROVE_HOST_ACCOUNT);
        Matcher parts = CODE.matcher(input.code().strip());
        Instant now = transactions.read(caller, Tx::now);
        LoginAttempt attempt = Optional.of(parts)
                .filter(Matcher::matches)
                .flatMap(found -> secrets.openFromTravel(found.group(1), LoginAttempt.class))
                .filter(found -> found.user().equals(caller.userId()) && now.isBefore(found.expiresAt()))
                .orElseThrow(() -> RefusalException.invalid("code is not from a login that you began in the last "
                        + PATIENCE.toMinutes() + " minutes. Begin again with hostLoginStart."));
        HostConnection connection = transactions.read(caller, tx -> HostConnections.get(tx, attempt.connection()));
        HostAccount proved =
                HostClients.forCaller(() -> clients.login(connection).finish(parts.group(2), attempt.verifier()));
        return transactions.restructure(caller, tx -> {
            User user = Users.get(tx, caller.userId());
            String token = caller.credential().issuedBy() == null ? null : UserTokens.replaceWithOwn(tx, caller, user);
            UUID imported =
                    HostAccounts.adopt(tx, connection.key(), List.of(proved)).get(proved.id());
            if (!tx.sql()
                    .fetchExists(
                            MEMBERSHIPS,
                            MEMBERSHIPS.USER_ID.eq(imported),
                            MEMBERSHIPS.SOURCE.eq(Member.Source.HOST.name()))) {
                throw RefusalException.notAllowed("The account " + Inputs.quote(proved.login())
                        + " belongs to nothing that has been imported from " + connection.baseUrl()
                        + ". Log in there with the account that you work under.");
            }
            KnownAccount account =
                    KnownAccount.find(tx, HOST_ACCOUNTS.USER_ID.eq(imported)).orElseThrow();
            return new FinishPayload(links.link(tx, account, user, "login"), token);
        });
    }

    private static HostConnection chosen(Tx tx, @Nullable String baseUrl) {
        List<HostConnection> offering = tx.sql()
                .fetch(HOST_CONNECTIONS, HOST_CONNECTIONS.OAUTH_CLIENT_ID.isNotNull())
                .map(HostConnection::of);
        if (offering.isEmpty()) {
            throw RefusalException.conflict(
                    "No Git host is set up for logging in. Ask an organization owner to give the"
                            + " connection an OAuth application, or to link your account.");
        }
        List<HostConnection> matching = offering.stream()
                .filter(each -> baseUrl == null || WebAddresses.parse(baseUrl).equals(Optional.of(each.baseUrl())))
                .toList();
        if (matching.size() != 1) {
            throw RefusalException.invalid("baseUrl must be one of: "
                    + offering.stream()
                            .map(each -> each.baseUrl().toString())
                            .sorted()
                            .collect(joining(", ")));
        }
        return matching.get(0);
    }
}
