package dev.countersign.web.pages;

import static java.util.stream.Collectors.toCollection;

import dev.countersign.engine.Wording;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/**
 * One thing that has happened to a merge request.
 *
 * @param detail what its author wrote with it, if anything
 */
record HistoryEntry(String at, String tone, String text, String detail) {
    /** Newest first. */
    static List<HistoryEntry> of(JsonNode mergeRequest) {
        var opened = new HistoryEntry(
                mergeRequest.path("createdAt").asString(),
                "plain",
                mergeRequest.at("/author/username").asString() + " opened it.",
                "");
        List<HistoryEntry> entries = Stream.of(
                        Stream.of(opened),
                        mergeRequest.at("/reviews/nodes").valueStream().map(HistoryEntry::review),
                        mergeRequest.at("/waivers/nodes").valueStream().flatMap(HistoryEntry::waiver),
                        decisions(mergeRequest.at("/decisions/nodes")))
                .flatMap(each -> each)
                .sorted(Comparator.comparing(entry -> Instant.parse(entry.at)))
                .collect(toCollection(ArrayList::new));
        Collections.reverse(entries);
        return entries;
    }

    private static HistoryEntry review(JsonNode review) {
        String state = review.path("state").asString();
        String verb = switch (state) {
            case "APPROVED" -> " approved ";
            case "CHANGES_REQUESTED" -> " rejected ";
            case "COMMENTED" -> " commented on ";
            default -> " no longer has a review of ";
        };
        return new HistoryEntry(
                review.path("submittedAt").asString(),
                Ui.tone(state),
                review.at("/user/username").asString()
                        + verb
                        + Ui.shortSha(review.path("sha").stringValue("it"))
                        + (review.path("onHost").asBoolean() ? " on the Git host" : "")
                        + (review.path("freshLogin").asBoolean() ? ", after a fresh login" : "")
                        + (review.path("tokenIssuedBy").isObject()
                                ? ", with a token that "
                                        + review.at("/tokenIssuedBy/username").asString() + " issued."
                                : "."),
                Wording.shorten(review.path("body").asString(), 2000));
    }

    private static Stream<HistoryEntry> waiver(JsonNode waiver) {
        String what = " a waiver of " + Wording.all(waiver.path("policies").findValuesAsString("name")) + ".";
        boolean asked = waiver.path("kind").asString().equals("STANDARD");
        return Stream.of(
                        step(
                                waiver.path("request"),
                                (asked ? " asked for" : " took") + what,
                                waiver.path("reason").asString()),
                        step(asked ? waiver.path("grant") : MissingNode.getInstance(), " granted" + what, ""),
                        step(
                                waiver.path("revocation"),
                                " ended" + what,
                                waiver.at("/revocation/comment").stringValue("")),
                        step(
                                waiver.path("review"),
                                " reviewed" + what,
                                waiver.at("/review/comment").stringValue("")))
                .flatMap(Optional::stream);
    }

    private static Optional<HistoryEntry> step(JsonNode step, String deed, String detail) {
        return Optional.of(step)
                .filter(JsonNode::isObject)
                .map(taken -> new HistoryEntry(
                        taken.path("at").asString(),
                        "plain",
                        taken.at("/user/username").stringValue("Countersign") + deed,
                        detail));
    }

    /** Of several in a row that come to the same, the first. They are given newest first. */
    private static Stream<HistoryEntry> decisions(JsonNode all) {
        return IntStream.range(0, all.size())
                .filter(index -> index == all.size() - 1
                        || !decision(all.path(index)).text.equals(decision(all.path(index + 1)).text))
                .mapToObj(index -> decision(all.path(index)));
    }

    private static HistoryEntry decision(JsonNode decision) {
        String status = decision.path("enforcedStatus").asString();
        return new HistoryEntry(
                decision.path("decidedAt").asString(),
                Ui.tone(status),
                "Decided on " + Ui.shortSha(decision.path("headSha").asString()) + " into "
                        + decision.path("targetBranch").asString() + ": " + status.toLowerCase(Locale.ROOT) + ".",
                "");
    }
}
