package dev.countersign.compat;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.countersign.engine.Change;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Wording;
import dev.countersign.engine.policybot.Actors;
import dev.countersign.engine.policybot.Supposition;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** The body of a simulation. As for policy-bot, every key is optional and others are passed over. */
record SimulationOptions(
        @Nullable People ignoreComments,
        @Nullable People ignoreReviews,
        @Nullable List<@Nullable Act> addComments,
        @Nullable List<@Nullable Act> addReviews,
        @Nullable String baseBranch) {

    private static final int MOST_NAMES = 200;
    private static final JsonMapper MAPPER = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    record People(
            @Nullable List<@Nullable String> users,
            @Nullable List<@Nullable String> teams,
            @Nullable List<@Nullable String> organizations,
            @Nullable List<@Nullable String> permissions) {}

    record Act(
            @Nullable String author,
            @Nullable String body,
            @Nullable Instant createdAt,
            @Nullable Instant lastEditedAt,
            @Nullable String state) {}

    static SimulationOptions parse(byte[] body) {
        try {
            SimulationOptions options = body.length == 0 ? null : MAPPER.readValue(body, SimulationOptions.class);
            return requireNonNullElse(options, new SimulationOptions(null, null, null, null, null));
        } catch (JacksonException e) {
            String key = e.getPath().stream()
                    .map(JacksonException.Reference::getPropertyName)
                    .filter(Objects::nonNull)
                    .collect(joining("."));
            throw refused(
                    key.isEmpty()
                            ? "the body must be a JSON object"
                            : Inputs.quote(key) + " has a value of the wrong kind");
        }
    }

    Optional<String> target() {
        return Optional.ofNullable(baseBranch)
                .filter(name -> !name.isEmpty())
                .map(name -> Inputs.branch("base_branch", name));
    }

    /** Both of an added act's times are now unless they are given, so by default it counts as edited, as in policy-bot. */
    Supposition supposition(Instant now) {
        Supposition supposition = new Supposition(
                actors(ignoreComments),
                actors(ignoreReviews),
                given(addComments)
                        .map(act -> Change.Comment.of(
                                author(act),
                                requireNonNullElse(act.body(), ""),
                                requireNonNullElse(act.createdAt(), now),
                                requireNonNullElse(act.lastEditedAt(), now),
                                null))
                        .toList(),
                given(addReviews)
                        .map(act -> new Change.Review(
                                author(act),
                                choice(Change.ReviewState.class, "A review's state", act.state()),
                                requireNonNullElse(act.createdAt(), now),
                                null,
                                null,
                                requireNonNullElse(act.body(), ""),
                                requireNonNullElse(act.lastEditedAt(), now),
                                /* reauthenticated= */ false,
                                null,
                                null,
                                null))
                        .toList());
        if (supposition.references().size() > MOST_NAMES) {
            throw refused("it may name at most " + MOST_NAMES + " users, teams and organizations");
        }
        return supposition;
    }

    private static Actors actors(@Nullable People given) {
        People people = requireNonNullElse(given, new People(null, null, null, null));
        return new Actors(
                given(people.users()).toList(),
                given(people.teams()).toList(),
                given(people.organizations()).toList(),
                given(people.permissions())
                        .map(name -> choice(RepositoryPermission.class, "A permission", name))
                        .sorted()
                        .toList());
    }

    private static String author(Act act) {
        if (act.author() == null || act.author().isEmpty()) {
            throw refused("an added comment or review needs an author");
        }
        return act.author();
    }

    private static <E extends Enum<E>> E choice(Class<E> type, String what, @Nullable String name) {
        List<E> all = List.of(type.getEnumConstants());
        return all.stream()
                .filter(each -> each.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> refused(what.toLowerCase(Locale.ROOT) + " must be "
                        + Wording.anyOf(all.stream().map(Wording::spelling).toList())));
    }

    private static <T> Stream<T> given(@Nullable List<@Nullable T> list) {
        return list == null ? Stream.empty() : list.stream().flatMap(Stream::ofNullable);
    }

    private static RefusalException refused(String why) {
        return RefusalException.invalid("failed to parse options from request: " + why);
    }
}
