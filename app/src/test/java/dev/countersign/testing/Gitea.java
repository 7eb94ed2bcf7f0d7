package dev.countersign.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jooq.JSON;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A real Gitea, shared by all tests of one JVM. Names of users and organizations get a number, so that tests stay
 * apart. Every method but {@link #call} and {@link Pull#merge} fails when Gitea refuses.
 */
public final class Gitea {
    public record User(String id, String login, String token) {
        public String email() {
            return login + "@example.com";
        }
    }

    /** An OAuth2 application. Its client id is the audience of its ID tokens. */
    public record Application(String clientId, String clientSecret, URI redirectUri) {}

    public record Response(int status, JsonNode body) {}

    private static final JsonMapper JSON = JsonMapper.builder().build();
    private static Gitea shared;

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final AtomicInteger numbers = new AtomicInteger();
    private final String password = UUID.randomUUID().toString();
    private final GiteaProcess process;
    private final User admin;
    private final Set<String> unlimitedTokens = ConcurrentHashMap.newKeySet();
    private Application forTokens;

    private Gitea(GiteaProcess process) {
        this.process = process;
        Run.of(process.command(
                        "admin",
                        "user",
                        "create",
                        "--admin",
                        "--username",
                        "site-admin",
                        "--password",
                        password,
                        "--email",
                        "site-admin@example.com",
                        "--must-change-password=false"))
                .output();
        admin = withScopes(new User("1", "site-admin", ""), "all");
    }

    /** Call it from a test or a {@code @BeforeEach}, so that each test is skipped by name where there is no Gitea. */
    public static synchronized Gitea shared() {
        if (shared == null) {
            try {
                shared = new Gitea(new GiteaProcess(Programs.require("gitea")));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return shared;
    }

    public URI url() {
        return process.url();
    }

    public User admin() {
        return admin;
    }

    /** With a token of all scopes. */
    public User user(String name) {
        String login = name + numbers.incrementAndGet();
        var account = Map.of(
                "username",
                login,
                "email",
                login + "@example.com",
                "password",
                password,
                "must_change_password",
                false);
        return withScopes(
                new User(ok(admin, "POST", "/admin/users", account).path("id").asString(), login, ""), "all");
    }

    /** The same account with another token. */
    public User withScopes(User user, String... scopes) {
        var token = Map.of("name", "token" + numbers.incrementAndGet(), "scopes", scopes);
        Response response = send(basic(user), "POST", "/users/" + user.login() + "/tokens", token);
        String secret = response.body().required("sha1").asString();
        if (List.of(scopes).contains("all")) {
            unlimitedTokens.add(secret);
        }
        return new User(user.id(), user.login(), secret);
    }

    /** It has the rights of a personal token with these scopes, and costs Gitea a tenth as much, since that is hashed anew for every call. */
    public synchronized String oauthToken(User user, String... scopes) {
        if (forTokens == null) {
            forTokens = application(url().resolve("/unused"));
        }
        return browser(user)
                .tokens(forTokens, String.join(" ", scopes))
                .required("access_token")
                .asString();
    }

    /** A private organization; returns its name. */
    public String organization(User owner, String name) {
        var organization = Map.of("username", name + numbers.incrementAndGet(), "visibility", "private");
        return ok(owner, "POST", "/orgs", organization).path("name").asString();
    }

    /**
     * A team on all the organization's repositories; returns its id.
     *
     * @param permission {@code read}, {@code write} or {@code admin}
     */
    public String team(String organization, String name, String permission, User... members) {
        var units = Map.of("repo.code", permission, "repo.pulls", permission, "repo.issues", permission);
        var team =
                Map.of("name", name, "permission", permission, "units_map", units, "includes_all_repositories", true);
        String id = ok(admin, "POST", "/orgs/" + organization + "/teams", team)
                .path("id")
                .asString();
        for (User member : members) {
            ok(admin, "PUT", "/teams/" + id + "/members/" + member.login(), null);
        }
        return id;
    }

    /** A private repository whose branch {@code main} has a README.md. */
    public Repo repository(String organization, String name) {
        var repository = Map.of("name", name, "private", true, "auto_init", true, "default_branch", "main");
        return new Repo(
                this,
                ok(admin, "POST", "/orgs/" + organization + "/repos", repository)
                        .path("id")
                        .asString(),
                organization,
                name);
    }

    /**
     * A confidential application. Gitea holds one consent per user and application, so take one for logins and
     * another for {@link #idToken}.
     */
    public Application application(URI redirectUri) {
        var application = Map.of(
                "name",
                "application" + numbers.incrementAndGet(),
                "redirect_uris",
                List.of(redirectUri.toString()),
                "confidential_client",
                true);
        JsonNode created = ok(admin, "POST", "/user/applications/oauth2", application);
        return new Application(
                created.required("client_id").asString(),
                created.required("client_secret").asString(),
                redirectUri);
    }

    /** Logs in, consents if asked, and returns where Gitea then sends the browser, without going there. */
    public URI authorize(User user, URI authorizationUrl) {
        return browser(user).authorize(authorizationUrl);
    }

    /**
     * An ID token that lasts twenty years. Its {@code iss} is {@link #url}, its {@code sub} the user's id, and its
     * {@code groups} are {@code organization} and {@code organization:team}. It has no {@code auth_time}.
     */
    public String idToken(User user, Application application) {
        return browser(user)
                .tokens(application, "openid profile groups")
                .required("id_token")
                .asString();
    }

    /** By e-mail address, which a rename leaves as it is. */
    private String basic(User user) {
        return "Basic " + Base64.getEncoder().encodeToString((user.email() + ":" + password).getBytes(UTF_8));
    }

    private GiteaBrowser browser(User user) {
        return new GiteaBrowser(http, url(), user.login(), password);
    }

    /**
     * Any call to the API, whatever its outcome.
     *
     * @param path below {@code /api/v1}
     * @param body sent as JSON, unless null
     */
    public Response call(User user, String method, String path, Object body) {
        // The password gives the same rights, and is far cheaper to check.
        return send(unlimitedTokens.contains(user.token()) ? basic(user) : "token " + user.token(), method, path, body);
    }

    /** Like {@link #call}, but only a success will do. */
    public JsonNode ok(User user, String method, String path, Object body) {
        Response response = call(user, method, path, body);
        if (response.status() / 100 != 2) {
            throw new AssertionError(method + " " + path + " as " + user.login() + " gave " + response);
        }
        return response.body();
    }

    /** The HTML that Gitea shows for a comment in this repository. */
    public String render(User user, Repo repo, String markdown) {
        var request = Map.of("Text", markdown, "Mode", "comment", "Context", "/" + repo.fullName());
        return ok(user, "POST", "/markup", request).asString();
    }

    GiteaProcess process() {
        return process;
    }

    private Response send(String authorization, String method, String path, Object body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url() + "/api/v1" + path))
                .timeout(Duration.ofMinutes(1))
                .header("Authorization", authorization)
                .header("Content-Type", "application/json")
                .method(method, HttpRequest.BodyPublishers.ofString(body == null ? "" : JSON.writeValueAsString(body)))
                .build();
        var response =
                http.sendAsync(request, HttpResponse.BodyHandlers.ofString()).join();
        boolean json = response.headers().firstValue("Content-Type").orElse("").contains("json");
        return new Response(
                response.statusCode(), json ? JSON.readTree(response.body()) : JSON.valueToTree(response.body()));
    }
}
