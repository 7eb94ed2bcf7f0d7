package dev.countersign.sync;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.audit.Audit;
import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.decisions.Decisions;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

/** Asks on the host for the reviews that a decision is waiting for. */
@Controller
class ReviewRequestController {
    private static final int MAX_REVIEWERS = ReviewerRequests.AT_ONCE;

    record RequestInput(
            String projectPath, String iid, @Nullable List<String> usernames) {}

    record RequestPayload(List<String> requested) {}

    /** The reviewers are by username. */
    private record Request(
            HostConnection connection,
            HostRepository repository,
            MergeRequest mergeRequest,
            Map<String, HostAccount> reviewers) {}

    private final Transactions transactions;
    private final PermittedNamespaces permitted;
    private final HostClients clients;

    ReviewRequestController(Transactions transactions, PermittedNamespaces permitted, HostClients clients) {
        this.transactions = transactions;
        this.permitted = permitted;
        this.clients = clients;
    }

    @MutationMapping
    RequestPayload mergeRequestRequestReviews(@Argument RequestInput input, @ContextValue Caller caller) {
        Request request = transactions.read(caller, tx -> request(tx, input));
        GitHost host = clients.open(request.connection());
        HostClients.forCaller(() -> {
            HostRepository repository = host.repository(request.repository())
                    .orElseThrow(() ->
                            RefusalException.conflict("The host no longer shows us " + input.projectPath() + "."));
            host.requestReviews(
                    repository,
                    request.mergeRequest().number(),
                    List.copyOf(request.reviewers().values()));
            return repository;
        });
        List<String> usernames = List.copyOf(request.reviewers().keySet());
        transactions.writeAndForget(
                caller,
                tx -> Audit.record(
                        tx,
                        "review.request",
                        request.mergeRequest()
                                .reference(Namespaces.project(
                                        tx, request.mergeRequest().projectKey())),
                        Map.of("usernames", usernames)));
        return new RequestPayload(usernames);
    }

    private Request request(Tx tx, RequestInput input) {
        Project project = permitted.project(tx, input.projectPath(), Permission.REQUEST_REVIEW);
        HostConnection connection = HostConnections.ofProject(tx, project.key())
                .orElseThrow(() -> RefusalException.conflict(
                        project.fullPath() + " is not connected to a Git host, so there is nowhere to ask."));
        MergeRequest mergeRequest = MergeRequests.get(tx, project, input.iid());
        if (!mergeRequest.isOpen()) {
            throw RefusalException.conflict(mergeRequest.reference(project) + " is not open.");
        }
        Map<String, HostAccount> awaited = awaited(tx, connection, mergeRequest);
        Map<String, HostAccount> chosen = input.usernames() == null ? awaited : choose(awaited, input.usernames());
        if (chosen.isEmpty()) {
            throw RefusalException.conflict("There is nobody to ask: no approval is awaited from anyone who can see "
                    + project.fullPath() + " on its host.");
        }
        if (chosen.size() > MAX_REVIEWERS) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED,
                    "Ask at most " + MAX_REVIEWERS + " people at a time. Choose them with usernames.");
        }
        return new Request(connection, MirroredRepositories.lastKnown(tx, project.key()), mergeRequest, chosen);
    }

    /** Those who could still give an approval that is owed, and whom the host would let review. */
    private static Map<String, HostAccount> awaited(Tx tx, HostConnection connection, MergeRequest mergeRequest) {
        Set<String> usernames = Decisions.latest(tx, List.of(mergeRequest.key())).values().stream()
                .flatMap(decision -> decision.tree().requirements())
                .filter(requirement -> requirement.left() > 0)
                .flatMap(requirement -> requirement.eligible().stream()
                        .filter(user -> !requirement.approvedBy().contains(user)))
                .collect(toSet());
        Map<UUID, User> people = Users.byUsername(tx, usernames).values().stream()
                .collect(toMap(User::key, user -> user, (one, again) -> one));
        people.remove(Users.get(tx, mergeRequest.authorKey()).key());
        Map<String, HostAccount> awaited = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        HostAccounts.ofMembers(tx, connection.key(), mergeRequest.projectKey(), people.keySet())
                .forEach((person, account) ->
                        awaited.put(requireNonNull(people.get(person)).username(), account));
        return awaited;
    }

    private static Map<String, HostAccount> choose(Map<String, HostAccount> awaited, List<String> usernames) {
        Map<String, HostAccount> chosen = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String username : usernames) {
            chosen.put(
                    username,
                    Optional.ofNullable(awaited.get(username))
                            .orElseThrow(() -> RefusalException.invalid("No approval is awaited from "
                                    + Inputs.quote(username) + ", or they cannot see the repository on its host.")));
        }
        return chosen;
    }
}
