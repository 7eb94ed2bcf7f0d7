package dev.countersign.hosts.github;

import dev.countersign.hosts.HostProtection.Pushes;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** A branch's classic protection. GitHub gives it in one form and takes it in another, and a write replaces all of it. */
final class ClassicRule {
    static final String CHECKS = "required_status_checks";
    static final String REVIEWS = "required_pull_request_reviews";
    private static final String ADMINS = "enforce_admins";
    private static final String FORCE = "allow_force_pushes";
    private static final String DELETIONS = "allow_deletions";
    private static final List<String> SWITCHES = List.of(
            ADMINS,
            FORCE,
            DELETIONS,
            "required_linear_history",
            "block_creations",
            "required_conversation_resolution",
            "lock_branch",
            "allow_fork_syncing");
    static final long ANY_APP = -1;

    private record Check(String context, long appId) {}

    private final Contexts contexts;
    private final String branch;
    private final ObjectNode settings = Json.MAPPER.createObjectNode();
    private final List<Check> checks = new ArrayList<>();
    private final boolean strict;
    private final boolean signed;

    ClassicRule(Contexts contexts, String branch, JsonNode stored) {
        this.contexts = contexts;
        this.branch = branch;
        SWITCHES.forEach(
                name -> settings.put(name, stored.path(name).path("enabled").asBoolean(false)));
        settings.set("restrictions", stored.hasNonNull("restrictions") ? actors(stored.get("restrictions")) : null);
        settings.set(REVIEWS, stored.hasNonNull(REVIEWS) ? reviews(stored.get(REVIEWS)) : null);
        for (JsonNode check : stored.path(CHECKS).path("checks")) {
            JsonNode app = check.path("app_id");
            checks.add(new Check(check.path("context").asString(""), app.isNumber() ? app.asLong() : ANY_APP));
        }
        strict = stored.path(CHECKS).path("strict").asBoolean(false);
        signed = isSigned(stored);
    }

    static Optional<ClassicRule> read(Repo repo, String branch) {
        Api api = repo.api();
        Call call = repo.get(path(branch), Need.ADMINISTRATION);
        OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
        // A plain "Not Found" is what a missing permission can look like.
        if (response.status() == 404 && api.explanation(response).startsWith("Branch not")) {
            return Optional.empty();
        }
        return Optional.of(new ClassicRule(
                repo.contexts(), branch, api.json(call, response).object().node()));
    }

    /** Administrators are exempt unless it says otherwise. */
    Pushes pushes() {
        JsonNode bypass = settings.path(REVIEWS).path("bypass_pull_request_allowances");
        boolean viaPullRequests = settings.hasNonNull(REVIEWS);
        if (is(ADMINS)
                && (is("lock_branch")
                        || (viaPullRequests && bypass.valueStream().allMatch(JsonNode::isEmpty)))) {
            return Pushes.NOBODY;
        }
        return viaPullRequests || is("lock_branch") || settings.hasNonNull("restrictions")
                ? Pushes.SOME
                : Pushes.ANY_WRITER;
    }

    boolean allowsForce() {
        return is(FORCE);
    }

    boolean gates(long appId) {
        return is(ADMINS) && !is(DELETIONS) && checks.contains(new Check(contexts.of(branch), appId));
    }

    /** The branch that a status of ours is required for. A rule follows a rename, and then still names the old one. */
    Optional<String> statusFor() {
        List<String> ours =
                checks.stream().map(Check::context).filter(contexts::isOurs).toList();
        return ours.stream()
                .filter(context -> !context.equalsIgnoreCase(contexts.of(branch)))
                .map(contexts::shownBranch)
                .findFirst()
                .or(() -> ours.isEmpty() ? Optional.empty() : Optional.of(branch));
    }

    void tighten(Tightening how, long appId) {
        switch (how) {
            case REQUIRE_PULL_REQUEST -> {
                if (!settings.hasNonNull(REVIEWS)) {
                    settings.putObject(REVIEWS).put("required_approving_review_count", 0);
                }
                settings.put(ADMINS, true)
                        .withObjectProperty(REVIEWS)
                        .set("bypass_pull_request_allowances", actors(Json.MAPPER.missingNode()));
            }
            case REFUSE_FORCE -> settings.put(FORCE, false);
            case REFUSE_DELETION -> settings.put(DELETIONS, false);
            case REQUIRE_STATUS -> {
                pin(appId);
                settings.put(ADMINS, true);
            }
        }
    }

    /** Whether it requires a status with our prefix that is not exactly the one that we post and only we can. */
    boolean hasStrayCheck(long appId) {
        return checks.stream()
                .anyMatch(check ->
                        contexts.isOurs(check.context()) && !check.equals(new Check(contexts.of(branch), appId)));
    }

    boolean spellsOurPrefix() {
        return checks.stream().map(Check::context).anyMatch(contexts::hasOurSpelling);
    }

    void pin(long appId) {
        release();
        checks.add(new Check(contexts.of(branch), appId));
    }

    void release() {
        checks.removeIf(check -> contexts.isOurs(check.context()));
    }

    boolean requiresSignatures() {
        return signed;
    }

    /** In the form in which it is written, which says nothing of signatures. */
    ObjectNode body() {
        var pinned = checks.stream()
                .map(check -> Map.of("context", check.context(), "app_id", check.appId()))
                .toList();
        // The description calls "contexts" required, but GitHub takes only one of that and "checks":
        // https://github.com/google/go-github/pull/2276
        settings.set(
                CHECKS, checks.isEmpty() ? null : Json.MAPPER.valueToTree(Map.of("strict", strict, "checks", pinned)));
        return settings.deepCopy();
    }

    void write(Repo repo) {
        write(repo, branch, body(), signed);
    }

    /** It never takes away the demand for signatures. */
    static void write(Repo repo, String branch, ObjectNode body, boolean signed) {
        Json written = repo.write("PUT", path(branch), Need.ADMINISTRATION, body);
        // Where the settings came from a wildcard rule, the branch now has a rule of its own, made without this one.
        if (signed && !isSigned(written.node())) {
            repo.api().json(repo.call("POST", path(branch) + "/required_signatures", Need.ADMINISTRATION, null));
        }
    }

    private boolean is(String name) {
        return settings.path(name).asBoolean(false);
    }

    private static boolean isSigned(JsonNode stored) {
        return stored.path("required_signatures").path("enabled").asBoolean(false);
    }

    private static ObjectNode reviews(JsonNode stored) {
        ObjectNode reviews = Json.MAPPER.createObjectNode();
        Stream.of(
                        "dismiss_stale_reviews",
                        "require_code_owner_reviews",
                        "required_approving_review_count",
                        "require_last_push_approval")
                .filter(stored::hasNonNull)
                .forEach(name -> reviews.set(name, stored.get(name)));
        Stream.of("dismissal_restrictions", "bypass_pull_request_allowances")
                .filter(stored::hasNonNull)
                .forEach(name -> reviews.set(name, actors(stored.get(name))));
        return reviews;
    }

    private static ObjectNode actors(JsonNode stored) {
        ObjectNode actors = Json.MAPPER.createObjectNode();
        Map.of("users", "login", "teams", "slug", "apps", "slug").forEach((kind, field) -> {
            ArrayNode names = actors.putArray(kind);
            stored.path(kind).forEach(actor -> names.add(actor.path(field)));
        });
        return actors;
    }

    static String path(String branch) {
        return Branches.path(branch) + "/protection";
    }
}
