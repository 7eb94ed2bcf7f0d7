package dev.countersign.web.pages;

import dev.countersign.platform.Limits;
import dev.countersign.platform.limits.Quota;
import dev.countersign.platform.live.ChangeFeed;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.http.MediaType;
import org.springframework.http.codec.ServerSentEvent;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseBody;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.publisher.Sinks;

/** Tells an open page when to ask for itself again. The events hold no data, so each reading is authorized afresh. */
@Page
class ChangeStream {
    /** The browser then comes back by itself. That checks its login, and finds what no change announced. */
    private static final Duration LIFE = Duration.ofSeconds(25);

    private static final Duration LEAST_GAP = Duration.ofMillis(200);

    private final PageQueries queries;
    private final ChangeFeed changes;
    private final Quota open;
    private final Sinks.Empty<Boolean> stopping = Sinks.empty();

    ChangeStream(PageQueries queries, ChangeFeed changes, Limits limits) {
        this.queries = queries;
        this.changes = changes;
        this.open = new Quota(limits.subscriptions());
    }

    @GetMapping(path = "/changes", produces = MediaType.TEXT_EVENT_STREAM_VALUE)
    @ResponseBody
    Flux<ServerSentEvent<String>> of(
            @RequestAttribute Visit visit, @RequestParam String id, HttpServletResponse response) {
        PageQueries.found(queries.read(visit, "readable", Map.of("id", id)).path("node"));
        // Or nginx would hold the events back.
        response.setHeader("X-Accel-Buffering", "no");
        UUID organization = visit.organization();
        return Flux.using(
                        () -> open.take(organization),
                        within -> within
                                ? changes.of(organization, UUID.fromString(Ui.keyOf(id)))
                                : Flux.<Boolean>empty(),
                        within -> open.giveBack(organization))
                // On a timer's thread, and not on that of the transaction which has just committed.
                .concatMap(signal -> Mono.delay(LEAST_GAP), 0)
                .map(tick -> ServerSentEvent.builder("changed")
                        .retry(Duration.ofSeconds(1))
                        .build())
                .take(LIFE)
                .takeUntilOther(stopping.asMono());
    }

    /** Or a graceful shutdown would wait for every open page. */
    @EventListener(ContextClosedEvent.class)
    void stop() {
        stopping.tryEmitEmpty();
    }
}
