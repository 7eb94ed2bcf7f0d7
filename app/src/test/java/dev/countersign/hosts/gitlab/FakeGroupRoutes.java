package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.notFound;
import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;

/** Users, groups and members. */
record FakeGroupRoutes(FakeSite site) {
    private static final String GROUP = "/api/v4/groups/([^/]+)";

    void install() {
        FakeServer server = site.server;
        server.route("GET", "/api/v4/user", request -> ok(site.json(site.caller(request))));
        server.route("GET", "/api/v4/users", this::search);
        server.route(
                "GET",
                "/api/v4/personal_access_tokens/self",
                request -> ok(
                        object("scopes", List.of(site.gatekeeper.token(request).scope()))));
        server.route("GET", "/api/v4/users/([0-9]+)", this::profile);
        server.route("GET", GROUP, request -> ok(group(request).json()));
        server.route(
                "GET",
                GROUP + "/members",
                request -> members(request, group(request).members, group(request).expiries));
        server.route("GET", GROUP + "/members/all/([0-9]+)", this::member);
        server.route("GET", GROUP + "/descendant_groups", this::descendants);
        server.route("GET", GROUP + "/projects", this::projects);
        site.route(
                "GET",
                "/members/all",
                Role.GUEST,
                (request, project) -> members(request, project.everyone(), project.group.expiries));
    }

    /** Someone who is in a subgroup sees the groups above it too. */
    private FakeGroup group(Request request) {
        return site.group(request.variable(0))
                .filter(group -> sees(request, group))
                .orElseThrow(() -> notFound("Group"));
    }

    private boolean sees(Request request, FakeGroup group) {
        return site.groups.stream()
                .anyMatch(each -> each.isWithin(group) && each.everyone().containsKey(site.caller(request)));
    }

    private Response descendants(Request request) {
        FakeGroup top = group(request);
        return page(
                request,
                site.groups.stream()
                        .filter(group -> group.id != top.id && group.isWithin(top) && sees(request, group))
                        .map(FakeGroup::json));
    }

    private Response projects(Request request) {
        FakeGroup top = group(request);
        boolean deep = "true".equals(request.query().get("include_subgroups"));
        boolean shared = !"false".equals(request.query().get("with_shared"));
        return page(
                request,
                site.projects.values().stream()
                        .filter(project -> (deep ? project.group.isWithin(top) : project.group.id == top.id)
                                || (shared && project.sharedWith.contains(top)))
                        .filter(project -> project.level(site.caller(request)) > 0)
                        .map(FakeProject::json));
    }

    private Response members(Request request, Map<Account, Role> roles, Map<Account, String> expiries) {
        return page(request, roles.keySet().stream().map(who -> json(who, roles.get(who), expiries.get(who))));
    }

    private Response member(Request request) {
        Map<Account, Role> roles = group(request).everyone();
        return roles.keySet().stream()
                .filter(who -> who.id().equals(request.variable(1)))
                .findFirst()
                .map(who -> ok(json(who, roles.get(who), null)))
                .orElseThrow(() -> notFound("Member"));
    }

    private Map<String, Object> json(Account who, Role role, String expiry) {
        Map<String, Object> member = site.json(who);
        member.putAll(object("access_level", role.level(), "expires_at", expiry));
        return member;
    }

    /** For all but administrators: by a part of the name, or by the whole public address. */
    private Response search(Request request) {
        String text = request.query().get("search");
        return page(
                request,
                site.users.values().stream()
                        .filter(who ->
                                site.displayNames.getOrDefault(who, who.login()).contains(text)
                                        || (site.publicEmails.contains(who)
                                                && FakeSite.email(who).equals(text)))
                        .map(site::json));
    }

    private Response profile(Request request) {
        Account who = site.users.values().stream()
                .filter(user -> user.id().equals(request.variable(0)))
                .findFirst()
                .orElseThrow(() -> notFound("User"));
        Map<String, Object> profile = site.json(who);
        profile.put("public_email", site.publicEmails.contains(who) ? FakeSite.email(who) : null);
        return ok(profile);
    }
}
