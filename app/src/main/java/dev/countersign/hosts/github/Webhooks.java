package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The App's one webhook, which serves all its installations. */
final class Webhooks {
    private static final String COMMENTS = "issue_comment";
    private static final List<String> EVENTS = List.of(
            "branch_protection_configuration",
            "branch_protection_rule",
            "check_run",
            "custom_property_values",
            COMMENTS,
            "member",
            "membership",
            "merge_group",
            "organization",
            "pull_request",
            "pull_request_review",
            "push",
            "repository",
            "repository_ruleset",
            "status",
            "team",
            "workflow_run");
    private static final String CONFIG = "/app/hook/config";
    private static final String NO_WEBHOOK =
            "The GitHub App has no webhook. Make it active on the App's page, with any address for now.";

    private Webhooks() {}

    /** Events and permissions cannot be set through the API, so they are only checked. */
    static void install(GitHubApp app, String organization, URI address, String secret) {
        Json installation = app.installationOn(organization).orElseThrow(() -> Installation.missing(organization));
        app.remember(installation).active();
        List<String> lacks = lacks(app, installation);
        if (!lacks.isEmpty()) {
            throw HostException.refused(askFor(String.join(", ", lacks), organization));
        }
        var config = Map.of("url", address.toString(), "content_type", "json", "secret", secret, "insecure_ssl", "0");
        if (app.asApp().find(new Call("PATCH", CONFIG, Need.APP, config)).isEmpty()) {
            throw HostException.refused(NO_WEBHOOK);
        }
    }

    /** All that {@link #install} would refuse for. */
    static List<String> missingRights(GitHubApp app, String organization) {
        Json installation = app.installationOn(organization).orElse(null);
        if (installation == null) {
            return List.of(Installation.notOn(organization));
        }
        List<String> missing = new ArrayList<>();
        app.remember(installation).suspension().ifPresent(missing::add);
        lacks(app, installation).forEach(lack -> missing.add(askFor(lack, organization)));
        if (app.asApp().find(Call.get(CONFIG, Need.APP)).isEmpty()) {
            missing.add(NO_WEBHOOK);
        }
        return missing;
    }

    /** Without the comments' event, an edit that takes an approval back would be seen only by the next poll. */
    static boolean isInstalled(GitHubApp app, String organization, URI address) {
        return leadsTo(app, address)
                && app.installationOn(organization)
                        .filter(installation ->
                                installation.at("events").texts().contains(COMMENTS))
                        .isPresent();
    }

    private static List<String> lacks(GitHubApp app, Json installation) {
        List<String> subscribed =
                app.asApp().json(Call.get("/app", Need.APP)).at("events").texts();
        return Stream.concat(
                        Stream.of(Need.values())
                                .filter(need -> !need.isAmong(installation.at("permissions")))
                                .map(need -> "the permission " + need.label()),
                        EVENTS.stream()
                                .filter(event -> !subscribed.contains(event))
                                .map(event -> "the event " + event))
                .toList();
    }

    private static String askFor(String lack, String organization) {
        return "The GitHub App lacks " + lack + ". Add that under the App's Permissions & events, and have an owner of "
                + organization + " accept it.";
    }

    private static boolean leadsTo(GitHubApp app, URI address) {
        return app.asApp()
                .find(Call.get(CONFIG, Need.APP))
                .filter(config -> config.at("url").textOrEmpty().equals(address.toString())
                        && config.at("content_type").textOrEmpty().equals("json")
                        && !config.at("secret").textOrEmpty().isEmpty())
                .isPresent();
    }
}
