package dev.countersign.engine.rego;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.engine.Change;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.math.BigInteger;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jooq.JSON;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Presents a merge request as Spacelift does a run that awaits confirmation, with all our own facts under {@code snapshot}. */
public final class MergeRequestInput {
    /** Spacelift's own examples approve outright a run that is in any other. */
    private static final String STATE = "UNCONFIRMED";

    private static final Set<String> WRITING_ROLES = Set.of("developer", "maintainer", "owner");
    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .addModule(new SimpleModule().addSerializer(Instant.class, new ValueSerializer<Instant>() {
                @Override
                public void serialize(Instant time, JsonGenerator out, SerializationContext context) {
                    out.writeNumber(nanoseconds(time));
                }
            }))
            .build();

    private final Snapshot snapshot;
    private final Change change;
    private final Map<String, Snapshot.Person> people;

    private MergeRequestInput(Snapshot snapshot) {
        this.snapshot = snapshot;
        this.change = snapshot.mergeRequest();
        this.people = snapshot.users().stream()
                .collect(toMap(Snapshot.Person::username, person -> person, (one, again) -> again));
    }

    /** As JSON. The policy's text says which of the facts it could be reading. */
    public static byte[] of(Snapshot snapshot, String policy) throws RegoFailure {
        for (Snapshot.Fact fact : snapshot.unknown()) {
            String key = Wording.spelling(fact);
            boolean alwaysRead = fact == Snapshot.Fact.REVIEWS || fact == Snapshot.Fact.USERS;
            if (alwaysRead || (policy.contains("snapshot") && policy.contains(key))) {
                throw new RegoFailure("The " + key + " could not all be read, and the policy needs them.");
            }
        }
        return JSON.writeValueAsBytes(new MergeRequestInput(snapshot).document());
    }

    private ObjectNode document() {
        ObjectNode input = JSON.createObjectNode();
        List<Change.Review> newest = newestReviews();
        ObjectNode reviews = input.putObject("reviews");
        sort(newest.stream().filter(this::isCurrent), reviews.putObject("current"));
        ArrayNode older = reviews.putArray("older");
        if (!newest.stream().allMatch(this::isCurrent)) {
            sort(newest.stream().filter(review -> !isCurrent(review)), older.addObject());
        }
        run(input.putObject("run"));
        stack(input.putObject("stack"));
        ObjectNode own = input.putObject("snapshot").setAll((ObjectNode) JSON.valueToTree(snapshot));
        own.get("vulnerabilities")
                .forEach(each -> ((ObjectNode) each).setAll((ObjectNode) ((ObjectNode) each).remove("finding")));
        return input;
    }

    /** Each writer's last verdict, unless it has been withdrawn, or is an approval that no policy may count. */
    private List<Change.Review> newestReviews() {
        Map<String, Change.Review> newest = new TreeMap<>();
        for (Change.Review review : change.reviews()) {
            if (review.state() != Change.ReviewState.COMMENTED && mayReview(review.user())) {
                newest.merge(review.user(), review, (kept, next) -> next.at().isBefore(kept.at()) ? kept : next);
            }
        }
        return newest.values().stream()
                .filter(review -> review.state() == Change.ReviewState.CHANGES_REQUESTED
                        || (review.state() == Change.ReviewState.APPROVED && review.voidBecause() == null))
                .sorted(Comparator.comparing(Change.Review::at))
                .toList();
    }

    private boolean mayReview(String username) {
        Snapshot.Person person = people.get(username);
        if (person == null || person.barredBecause() != null) {
            return false;
        }
        return person.permission() == null
                ? person.role() != null && WRITING_ROLES.contains(person.role())
                : person.permission().compareTo(RepositoryPermission.WRITE) >= 0;
    }

    private boolean isCurrent(Change.Review review) {
        return requireNonNullElse(review.sha(), "").equals(change.headSha())
                && (review.targetBranch() == null || review.targetBranch().equals(change.targetBranch()));
    }

    private void sort(Stream<Change.Review> reviews, ObjectNode into) {
        ArrayNode approvals = into.putArray("approvals");
        ArrayNode rejections = into.putArray("rejections");
        reviews.forEach(review -> {
            ObjectNode entry = (review.state() == Change.ReviewState.APPROVED ? approvals : rejections).addObject();
            entry.put("author", review.user()).put("state", STATE);
            ArrayNode roles = entry.putArray("author_roles");
            Optional.ofNullable(people.get(review.user()))
                    .map(Snapshot.Person::role)
                    .ifPresent(role -> roles.addObject()
                            .put("id", role)
                            .put("slug", role)
                            .put("name", role)
                            .put("ulid", ""));
            entry.putObject("request").put("remote_ip", "").put("timestamp_ns", nanoseconds(review.at()));
            session(review.user(), entry.putObject("session"));
        });
    }

    private ObjectNode session(String username, ObjectNode session) {
        ArrayNode teams = session.put("login", username).put("name", username).putArray("teams");
        Stream.ofNullable(people.get(username))
                .flatMap(person -> Stream.concat(
                        person.teams().stream(), person.groups().stream().map(Snapshot.GroupRef::path)))
                .distinct()
                .forEach(teams::add);
        return session;
    }

    private void run(ObjectNode run) {
        Optional<Change.Commit> head = change.commits().stream()
                .filter(commit -> commit.sha().equals(change.headSha()))
                .findFirst();
        Instant created = requireNonNullElse(change.createdAt(), snapshot.now());
        Instant pushed = head.map(Change.Commit::pushedAt).orElse(created);
        run.put("id", snapshot.project().path() + "!" + change.number())
                .put("type", "TRACKED")
                .put("state", STATE)
                .put("branch", change.sourceBranch())
                .put("created_at", nanoseconds(created))
                .put("updated_at", nanoseconds(pushed))
                .put("based_on_local_workspace", false)
                .put("drift_detection", false)
                .putNull("command")
                .putNull("triggered_by");
        List.of("changes", "flags", "user_provided_metadata").forEach(run::putArray);
        // Anyone can put another's address on a commit, so the author is whoever opened the merge request.
        run.putObject("commit")
                .put("author", change.author())
                .put("branch", change.sourceBranch())
                .put("created_at", nanoseconds(pushed))
                .put("hash", change.headSha())
                .put("message", change.title())
                .put("exist_on_tracked_branch", false);
        session(change.author(), run.putObject("creator_session"))
                .put("admin", false)
                .put("machine", false)
                .put("creator_ip", "");
    }

    private void stack(ObjectNode stack) {
        String path = snapshot.project().path();
        int slash = path.lastIndexOf('/');
        stack.put("name", path)
                .put("repository", path.substring(slash + 1))
                .put("namespace", path.substring(0, Math.max(0, slash)))
                .put("branch", change.targetBranch())
                .put("state", STATE)
                .put("administrative", false)
                .put("autodeploy", false);
        List.of("labels", "roles").forEach(stack::putArray);
        stack.putObject("worker_pool").put("public", true);
    }

    private static BigInteger nanoseconds(Instant time) {
        return BigInteger.valueOf(time.getEpochSecond())
                .multiply(BigInteger.valueOf(1_000_000_000))
                .add(BigInteger.valueOf(time.getNano()));
    }
}
