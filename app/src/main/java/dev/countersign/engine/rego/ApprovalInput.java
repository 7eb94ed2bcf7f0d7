package dev.countersign.engine.rego;

import static java.util.stream.Collectors.toSet;

import java.math.BigInteger;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Spacelift's input document. Its reviews are kept apart from the rest, so that others can be tried in their place. */
public final class ApprovalInput {
    private static final JsonMapper JSON = new JsonMapper();
    private static final BigInteger NANOS_PER_SECOND = BigInteger.valueOf(1_000_000_000);

    /** The state is the run's when it was given. */
    public record Review(Reviewer by, boolean approves, String state, Instant at, String remoteIp) {}

    private final List<Review> current;
    private final List<List<Review>> older;
    private final String state;
    private final Instant now;
    private final ObjectNode rest;
    private byte @Nullable [] restForTrials;

    /** Each list holds only a person's newest review. The rest is all of the document but for {@code reviews}. */
    public ApprovalInput(List<Review> current, List<List<Review>> older, ObjectNode rest, Instant now) {
        this.current = current;
        this.older = older;
        this.state = rest.at("/run/state").asString();
        this.now = now;
        this.rest = rest;
    }

    public static BigInteger nanoseconds(Instant time) {
        return BigInteger.valueOf(time.getEpochSecond())
                .multiply(NANOS_PER_SECOND)
                .add(BigInteger.valueOf(time.getNano()));
    }

    public byte[] json() {
        return json(current, JSON.writeValueAsBytes(rest));
    }

    /** Sorted. */
    List<String> logins(boolean approving) {
        return current.stream()
                .filter(review -> review.approves() == approving)
                .map(review -> review.by().login())
                .sorted()
                .toList();
    }

    /** As it would be if these people approved now. A large plan would use up the time of a policy that does not read it. */
    byte[] jsonIfApprovedBy(List<Reviewer> people, RegoSource source) {
        if (restForTrials == null) {
            ObjectNode lean = JSON.createObjectNode().setAll(rest);
            if (!source.mentions("changes") && rest.get("run") instanceof ObjectNode run) {
                lean.putObject("run").setAll(run).putArray("changes");
            }
            restForTrials = JSON.writeValueAsBytes(lean);
        }
        Set<String> logins = people.stream().map(Reviewer::login).collect(toSet());
        return json(
                Stream.concat(
                                current.stream()
                                        .filter(review ->
                                                !logins.contains(review.by().login())),
                                people.stream().map(person -> new Review(person, /* approves= */ true, state, now, "")))
                        .toList(),
                restForTrials);
    }

    private byte[] json(List<Review> present, byte[] others) {
        ObjectNode document = JSON.createObjectNode();
        ObjectNode reviews = document.putObject("reviews");
        sort(present, reviews.putObject("current"));
        ArrayNode earlier = reviews.putArray("older");
        older.forEach(round -> sort(round, earlier.addObject()));

        // Two objects become one, by a comma in place of the braces between them.
        byte[] first = JSON.writeValueAsBytes(document);
        byte[] whole = Arrays.copyOf(first, first.length + others.length - 1);
        whole[first.length - 1] = ',';
        System.arraycopy(others, 1, whole, first.length, others.length - 1);
        return whole;
    }

    private static void sort(List<Review> reviews, ObjectNode into) {
        ArrayNode approvals = into.putArray("approvals");
        ArrayNode rejections = into.putArray("rejections");
        for (Review review : reviews) {
            ObjectNode entry = (review.approves() ? approvals : rejections).addObject();
            entry.put("author", review.by().login()).put("state", review.state());
            ArrayNode roles = entry.putArray("author_roles");
            String role = review.by().role();
            if (role != null) {
                roles.addObject()
                        .put("id", role)
                        .put("slug", role)
                        .put("name", role)
                        .put("ulid", "");
            }
            entry.putObject("request")
                    .put("remote_ip", review.remoteIp())
                    .put("timestamp_ns", nanoseconds(review.at()));
            entry.set("session", review.by().session());
        }
    }
}
