package dev.countersign.hosts.rest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The merge request has the commits 1, 2 and 3 on the base 0. A push is "branch before after pusher", with - for none. */
class PushChainTest {
    @ParameterizedTest(name = "{0}")
    @CsvSource(delimiter = '|', textBlock = """
            one push                     | bot | work - 3 bot
            in any order                 | bot | work 1 2 bot, work 2 3 bot, work - 1 bot
            through a force push         | bot | work 9 3 bot, work - 9 bot
            created by another, bare     | bot | work 0 3 bot, work - 0 ana
            merged since                 | bot | main 0 3 ana, work - 3 bot
            created by another, not bare |     | work 1 3 bot, work - 1 ana
            created by another, amended  |     | work 9 3 bot, work - 9 ana
            another in between           |     | work 2 3 bot, work 1 2 ana, work - 1 bot
            another, forced away         |     | work 9 3 bot, work 8 9 ana, work - 8 bot
            another, there and back      |     | work 9 3 ana, work 3 9 ana, work - 3 bot
            begun on another branch      |     | work - 3 bot, theirs - 1 ana
            a gap                        |     | work 2 3 bot, work - 1 bot
            a gap on one of two ways     |     | work 9 3 bot, work - 3 bot
            no creation                  |     | work 2 3 bot, work 3 2 bot
            no push of the head          |     | work - 2 bot
            only on another branch       |     | other - 3 bot
            nobody named                 |     | work - 3 -
            beyond the last page         |     | work 2 3 bot, work 1 2 bot, work 0 1 bot, work - 0 bot
            """)
    void findsTheSolePusher(String name, String expected, String pushes) {
        assertThat(solePusher(request("work", List.of()), pushes)).isEqualTo(Optional.ofNullable(expected));
    }

    @Test
    void findsNoneForAForkOrCommitsThatAreUnknown() {
        assertThat(solePusher(request("ana:work", List.of()), "ana:work - 3 bot"))
                .isEmpty();
        assertThat(solePusher(request("work", List.of(Snapshot.Fact.COMMITS)), "work - 3 bot"))
                .isEmpty();
    }

    /** Of pages with one push each, three are read. */
    private static Optional<String> solePusher(HostMergeRequest request, String pushes) {
        Json record = new Json(Json.MAPPER.valueToTree(pushes.split(", ", -1)), "", IllegalStateException::new);
        return PushChain.solePusher(
                request,
                3,
                page -> record.list().stream().skip(page - 1L).limit(1).toList(),
                entries -> entries.stream().map(PushChainTest::push).toList());
    }

    private static PushChain.Push push(Json entry) {
        List<String> words = Stream.of(entry.text().split(" ", -1))
                .map(word -> word.equals("-") ? null : word)
                .toList();
        return new PushChain.Push(words.get(0), words.get(1), words.get(2), words.get(3));
    }

    private static HostMergeRequest request(String source, List<Snapshot.Fact> unknown) {
        var commits = Stream.of(1, 2, 3)
                .map(n -> new HostMergeRequest.Commit("" + n, List.of("" + (n - 1)), null, null, null, false))
                .toList();
        return new HostMergeRequest(
                1,
                HostMergeRequest.State.OPENED,
                "",
                "",
                new HostAccount("bot", "bot", "bot"),
                Instant.EPOCH,
                false,
                source,
                "main",
                "3",
                "0",
                "",
                List.of(),
                List.of(),
                commits,
                List.of(),
                Map.of(),
                Map.of(),
                unknown,
                null,
                null,
                null,
                null);
    }
}
