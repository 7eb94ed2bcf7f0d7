package dev.countersign.web.pages;

import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Permission;
import dev.countersign.engine.gitlab.PolicyFile;
import java.util.Map;
import org.springframework.util.MultiValueMap;
import org.springframework.util.StringUtils;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.JsonNode;

/** A group or a project at a glance, and its policies. */
@Page
class GroupPage {
    private static final String OVERVIEW = "/groups/{*path}";
    private static final String POLICIES = "/policies/{*path}";

    private final PageQueries queries;

    GroupPage(PageQueries queries) {
        this.queries = queries;
    }

    @GetMapping(OVERVIEW)
    ModelAndView overview(
            @RequestAttribute Visit visit, @PathVariable String path, @RequestParam Map<String, String> cursors) {
        JsonNode answer = queries.read(visit, "group", PageQueries.with(cursors, "path", fullPath(path)));
        JsonNode place = PageQueries.place(answer);
        return new ModelAndView("group")
                .addObject("place", PageQueries.plain(place))
                .addObject("seesChanges", PageQueries.permits(place, Permission.READ_MERGE_REQUEST))
                .addObject(
                        "connections",
                        answer.path("hostConnections").isObject()
                                ? PageQueries.plain(answer.path("hostConnections"))
                                : null)
                .addObject("severities", Bar.bySeverity(place.at("/bySeverity/nodes")))
                .addObject("policies", Bar.byPolicy(place.at("/byPolicy/nodes")));
    }

    @PostMapping(OVERVIEW)
    ModelAndView act(
            @RequestAttribute Visit visit,
            @PathVariable String path,
            @RequestParam MultiValueMap<String, String> fields) {
        Form form = new Form(fields);
        return form.submit(
                visit, () -> WaiverActions.perform(queries, visit, form), () -> overview(visit, path, Map.of()));
    }

    @GetMapping(POLICIES)
    ModelAndView policies(
            @RequestAttribute Visit visit, @PathVariable String path, @RequestParam Map<String, String> cursors) {
        JsonNode place =
                PageQueries.place(queries.read(visit, "policies", PageQueries.with(cursors, "path", fullPath(path))));
        Map<String, String> sources = place.path("securityPolicyLinks")
                .valueStream()
                .collect(toMap(
                        link -> link.path("namespacePath").asString(),
                        link -> link.path("policyProjectPath").asString(),
                        (one, other) -> one));
        return new ModelAndView("policies")
                .addObject("place", PageQueries.plain(place))
                .addObject("sources", sources)
                .addObject("gitLabFile", PolicyFile.PATH)
                .addObject(
                        "mayStart",
                        !sources.containsKey(place.path("fullPath").asString())
                                && PageQueries.permits(place, Permission.LINK_POLICY_PROJECT));
    }

    @PostMapping(POLICIES)
    ModelAndView startPolicyProject(@RequestAttribute Visit visit, @PathVariable String path) {
        return Form.EMPTY.submit(
                visit,
                () -> queries.change(visit, "securityPolicyProjectCreate", Map.of("fullPath", fullPath(path))),
                () -> policies(visit, path, Map.of()));
    }

    /** From the end of an address. */
    static String fullPath(String path) {
        return StringUtils.trimTrailingCharacter(StringUtils.trimLeadingCharacter(path, '/'), '/');
    }
}
