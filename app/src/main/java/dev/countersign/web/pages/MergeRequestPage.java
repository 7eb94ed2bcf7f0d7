package dev.countersign.web.pages;

import dev.countersign.access.Permission;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.time.Clock;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.JsonNode;

/** The page that a status links to. */
@Page
class MergeRequestPage {
    private static final String PATH = PageAddresses.MERGE_REQUESTS + "{key}";
    private static final int USUAL_WAIVER_DAYS = 7;

    private final PageQueries queries;
    private final Clock clock;

    MergeRequestPage(PageQueries queries, Clock clock) {
        this.queries = queries;
        this.clock = clock;
    }

    @GetMapping(PATH)
    ModelAndView show(
            @RequestAttribute Visit visit, @PathVariable UUID key, @RequestParam Map<String, String> cursors) {
        String id = Ids.global(MergeRequest.TYPE, key);
        JsonNode mergeRequest =
                PageQueries.found(queries.read(visit, "merge-request", PageQueries.with(cursors, "id", id))
                        .path("node"));
        boolean open = mergeRequest.path("state").asString().equals("OPENED")
                && mergeRequest.path("project").isObject();
        boolean mayReview = open && PageQueries.permits(mergeRequest, Permission.APPROVE_MERGE_REQUEST);
        JsonNode more = queries.read(
                        visit,
                        "merge-request-and-me",
                        Map.of(
                                "id",
                                id,
                                "sha",
                                mergeRequest.path("headSha").asString(),
                                "me",
                                visit.visitor().label(),
                                "suppose",
                                mayReview
                                        && mergeRequest
                                                        .at("/decision/reasons/count")
                                                        .asInt()
                                                > 0))
                .path("node");
        List<JsonNode> sharers = more.at("/project/mergeRequests/nodes")
                .valueStream()
                .filter(other -> !other.path("id").asString().equals(id))
                .toList();
        return new ModelAndView("merge-request")
                .addObject("mr", PageQueries.plain(mergeRequest))
                .addObject("verdict", Verdict.of(mergeRequest, sharers))
                .addObject("history", HistoryEntry.of(mergeRequest))
                .addObject("own", mayReview ? OwnPart.of(visit.visitor(), mergeRequest, more) : null)
                .addObject(
                        "mayAsk",
                        open && PageQueries.permits(mergeRequest.path("project"), Permission.REQUEST_POLICY_BYPASS))
                .addObject("sharers", sharers.stream().map(PageQueries::plain).toList())
                .addObject("usualEnd", usualEnd());
    }

    @PostMapping(PATH)
    ModelAndView act(
            @RequestAttribute Visit visit, @PathVariable UUID key, @RequestParam MultiValueMap<String, String> fields) {
        Form form = new Form(fields);
        return form.submit(visit, () -> perform(visit, form), () -> show(visit, key, Map.of()));
    }

    private String usualEnd() {
        return LocalDate.now(clock).plusDays(USUAL_WAIVER_DAYS).toString();
    }

    private void perform(Visit visit, Form form) {
        switch (form.action()) {
            case "approve" ->
                queries.change(visit, "mergeRequestApprove", form.input("projectPath", "iid", "sha", "targetBranch"));
            case "reject" ->
                queries.change(
                        visit, "mergeRequestReject", form.input("projectPath", "iid", "sha", "targetBranch", "reason"));
            case "withdraw" -> queries.change(visit, "mergeRequestUnapprove", form.input("projectPath", "iid"));
            case "ask" -> queries.change(visit, "waiverRequest", waiverRequest(form));
            default -> WaiverActions.perform(queries, visit, form);
        }
    }

    private Map<String, Object> waiverRequest(Form form) {
        Map<String, Object> input = form.input("projectPath", "policy");
        input.put("reason", form.get("why"));
        input.put(
                "expiresAt",
                Inputs.time(form.get("until") + "T00:00:00Z")
                        .filter(clock.instant()::isBefore)
                        .orElseThrow(() -> RefusalException.invalid(
                                "Give the waiver's end as a date after today, such as " + usualEnd() + "."))
                        .toString());
        String[] subject = form.get("subject").split(":", 2);
        input.putAll(
                subject.length == 2 && List.of("finding", "license").contains(subject[0])
                        ? Map.of(subject[0], subject[1])
                        : form.input("iid", "sha", "targetBranch"));
        return input;
    }
}
