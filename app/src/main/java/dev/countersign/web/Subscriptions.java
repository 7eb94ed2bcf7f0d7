package dev.countersign.web;

import static java.util.Objects.requireNonNull;

import dev.countersign.access.BearerTokens;
import dev.countersign.access.Caller;
import dev.countersign.organizations.Origins;
import dev.countersign.platform.ForbiddenException;
import dev.countersign.platform.Limits;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.limits.Quota;
import dev.countersign.platform.limits.RateLimiter;
import dev.countersign.platform.live.ChangeFeed;
import dev.countersign.platform.live.Watch;
import graphql.ExecutionInput;
import graphql.ExecutionResult;
import graphql.GraphqlErrorBuilder;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.reactivestreams.Publisher;
import org.springframework.graphql.execution.ErrorType;
import org.springframework.graphql.server.WebGraphQlRequest;
import org.springframework.graphql.server.WebGraphQlResponse;
import org.springframework.graphql.server.WebSocketGraphQlInterceptor;
import org.springframework.graphql.server.WebSocketGraphQlRequest;
import org.springframework.graphql.server.WebSocketSessionInfo;
import org.springframework.graphql.support.DefaultExecutionGraphQlResponse;
import org.springframework.http.HttpHeaders;
import org.springframework.security.core.AuthenticationException;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Serves a subscription by running it again after each change. So each event is authenticated, authorized, batched and limited like a query. */
@Component
class Subscriptions implements WebSocketGraphQlInterceptor, AutoCloseable {
    private static final String TOKEN = "token";
    private static final String ORGANIZATION = "organization";
    private static final Pattern BEARER = Pattern.compile("(?i)Bearer (\\S+)");

    /** Finds what no change announced, such as a revoked token, and whatever was lost while Redis was away. */
    private static final Duration REGULAR_LOOK = Duration.ofSeconds(15);

    private static final Duration LEAST_GAP = Duration.ofMillis(200);

    private final BearerTokens tokens;
    private final Origins origins;
    private final ChangeFeed changes;
    private final RateLimiter rates;
    private final Limits limits;
    private final Lanes lanes = new Lanes();
    private final Quota sockets;
    private final Quota open;

    Subscriptions(BearerTokens tokens, Origins origins, ChangeFeed changes, RateLimiter rates, Limits limits) {
        this.tokens = tokens;
        this.origins = origins;
        this.changes = changes;
        this.rates = rates;
        this.limits = limits;
        this.sockets = new Quota(limits.subscriptions());
        this.open = new Quota(limits.subscriptions());
    }

    /** A browser cannot set a header on a WebSocket, so the token may come in the first message. A failure closes it with 4401. */
    @Override
    public Mono<Object> handleConnectionInitialization(WebSocketSessionInfo session, Map<String, Object> payload) {
        return Mono.fromRunnable(() -> {
            Matcher sent = BEARER.matcher(payload.entrySet().stream()
                    .filter(entry -> entry.getKey().equalsIgnoreCase(HttpHeaders.AUTHORIZATION))
                    .map(entry -> String.valueOf(entry.getValue()))
                    .findFirst()
                    .orElse(String.valueOf(session.getHeaders().getFirst(HttpHeaders.AUTHORIZATION))));
            if (!sent.matches()) {
                throw new ForbiddenException("No token was sent.");
            }
            Caller caller = tokens.caller(sent.group(1));
            String origin = session.getHeaders().getOrigin();
            if (origin != null && !origins.allow(caller, origin)) {
                throw new ForbiddenException("The origin is not among the organization's corsOrigins.");
            }
            if (rates.take(caller.credentialKey()).isPresent()) {
                throw new ForbiddenException("The credential is past the rate limit.");
            }
            session.getAttributes().putAll(Map.of(TOKEN, sent.group(1), ORGANIZATION, caller.organizationId()));
            if (!sockets.take(caller.organizationId())) {
                throw new ForbiddenException("The organization has too many sockets.");
            }
        });
    }

    @Override
    public void handleConnectionClosed(WebSocketSessionInfo session, int status, Map<String, Object> payload) {
        if (session.getAttributes().remove(ORGANIZATION) instanceof UUID organization) {
            sockets.giveBack(organization);
        }
    }

    @Override
    public Mono<WebGraphQlResponse> intercept(WebGraphQlRequest request, Chain chain) {
        if (!(request instanceof WebSocketGraphQlRequest socket)) {
            return chain.next(request);
        }
        String token =
                (String) requireNonNull(socket.getSessionInfo().getAttributes().get(TOKEN));
        UUID organization =
                (UUID) requireNonNull(socket.getSessionInfo().getAttributes().get(ORGANIZATION));
        var watch = new Watch();
        var caller = new AtomicReference<Caller>();
        request.configureExecutionInput((input, builder) -> builder.graphQLContext(
                        Map.of("caller", requireNonNull(caller.get()), Watch.KEY, watch))
                .build());
        Mono<WebGraphQlResponse> once = Mono.defer(() -> {
                    boolean opening = caller.getAndSet(tokens.caller(token)) == null;
                    return opening
                                    && rates.take(requireNonNull(caller.get()).credentialKey())
                                            .isPresent()
                            ? Mono.just(refusal(
                                    request,
                                    ErrorType.BAD_REQUEST,
                                    "This credential is past the rate limit of " + limits.requestsPerMinute()
                                            + " requests a minute."))
                            : chain.next(request)
                                    .map(response ->
                                            response.getExecutionResult().getData() instanceof Publisher<?>
                                                            && watch.key().isEmpty()
                                                    ? refusal(
                                                            request,
                                                            ErrorType.NOT_FOUND,
                                                            String.valueOf(new NotFoundException().getMessage()))
                                                    : response);
                })
                .onErrorResume(
                        AuthenticationException.class,
                        fault ->
                                Mono.just(refusal(request, ErrorType.UNAUTHORIZED, String.valueOf(fault.getMessage()))))
                .subscribeOn(Schedulers.fromExecutor(lanes.of(organization)));
        return once.map(first -> first.getExecutionResult().getData() instanceof Publisher<?>
                ? first.transform(builder ->
                        builder.data(counted(organization, watch.key().orElseThrow(), once)))
                : first);
    }

    private Flux<ExecutionResult> counted(UUID organization, UUID key, Mono<WebGraphQlResponse> once) {
        return Flux.using(
                () -> open.take(organization),
                within -> !within
                        ? Flux.just(error(
                                ErrorType.BAD_REQUEST,
                                "The organization is at the limit of " + limits.subscriptions() + " subscriptions."))
                        : events(organization, key, once),
                within -> open.giveBack(organization));
    }

    private Flux<ExecutionResult> events(UUID organization, UUID key, Mono<WebGraphQlResponse> once) {
        return Flux.merge(
                        1,
                        changes.of(organization, key),
                        Flux.interval(REGULAR_LOOK).onBackpressureDrop())
                .onBackpressureLatest()
                .concatMap(
                        signal -> once.flatMapMany(Subscriptions::results)
                                .concatWith(Mono.delay(LEAST_GAP).then(Mono.empty())),
                        0)
                .distinctUntilChanged(ExecutionResult::toSpecification)
                .takeUntil(result -> !hasItsObject(result));
    }

    private static Flux<ExecutionResult> results(WebGraphQlResponse response) {
        return response.getExecutionResult().getData() instanceof Publisher<?> present
                ? Flux.from(present).cast(ExecutionResult.class)
                : Flux.just(response.getExecutionResult());
    }

    private static boolean hasItsObject(ExecutionResult result) {
        return result.getData() instanceof Map<?, ?> data
                && data.values().stream().anyMatch(Objects::nonNull);
    }

    private static WebGraphQlResponse refusal(WebGraphQlRequest request, ErrorType type, String message) {
        return new WebGraphQlResponse(new DefaultExecutionGraphQlResponse(
                ExecutionInput.newExecutionInput(request.getDocument()).build(), error(type, message)));
    }

    private static ExecutionResult error(ErrorType type, String message) {
        return ExecutionResult.newExecutionResult()
                .addError(GraphqlErrorBuilder.newError()
                        .errorType(type)
                        .message("%s", message)
                        .build())
                .build();
    }

    @Override
    public void close() {
        lanes.close();
    }
}
