package dev.countersign.web.pages;

import dev.countersign.access.Permission;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Ids;
import dev.countersign.platform.RefusalException;
import java.time.Clock;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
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
                                mayReview && mergeRequest.path("approvalsLeft").asInt() > 0))
                .path("node");
        return new ModelAndView("merge-request")
                .addObject("mr", PageQueries.plain(mergeRequest))
                .addObject("verdict", Verdict.of(mergeRequest))
                .addObject("history", HistoryEntry.of(mergeRequest))
                .addObject("own", mayReview ? OwnPart.of(visit.visitor(), mergeRequest, more) : null)
                .addObject(
                        "mayAsk",
                        open && PageQueries.permits(mergeRequest.path("project"), Permission.REQUEST_POLICY_BYPASS))
                .addObject(
                        "sharers",
                        more.at("/project/mergeRequests/nodes")
                                .valueStream()
                                .filter(other -> !other.path("id").asString().equals(id))
                                .map(PageQueries::plain)
                                .toList())
                .addObject(
                        "usualEnd",
                        LocalDate.now(clock).plusDays(USUAL_WAIVER_DAYS).toString());
    }

    @PostMapping(PATH)
    ModelAndView act(
            @RequestAttribute Visit visit, @PathVariable UUID key, @RequestParam MultiValueMap<String, String> fields) {
        Form form = new Form(fields);
        return form.submit(visit, () -> perform(visit, form), () -> show(visit, key, Map.of()));
    }

    private void perform(Visit visit, Form form) {
        switch (form.action()) {
            case "approve" -> queries.change(visit, "mergeRequestApprove", form.input("projectPath", "iid", "sha"));
            case "reject" ->
                queries.change(visit, "mergeRequestReject", form.input("projectPath", "iid", "sha", "reason"));
            case "withdraw" -> queries.change(visit, "mergeRequestUnapprove", form.input("projectPath", "iid"));
            case "ask" -> queries.change(visit, "waiverRequest", waiverRequest(form));
            default -> WaiverActions.perform(queries, visit, form);
        }
    }

    private static Map<String, Object> waiverRequest(Form form) {
        Map<String, Object> input = form.input("projectPath", "policy");
        input.put("reason", form.get("why"));
        try {
            input.put(
                    "expiresAt",
                    LocalDate.parse(form.get("until"))
                            .atStartOfDay(ZoneOffset.UTC)
                            .toInstant()
                            .toString());
        } catch (DateTimeParseException e) {
            RefusalException refusal = RefusalException.invalid("Give the waiver's end as a date, such as 2030-01-31.");
            refusal.initCause(e);
            throw refusal;
        }
        String[] subject = form.get("subject").split(":", 2);
        input.putAll(
                subject.length == 2 && List.of("finding", "license").contains(subject[0])
                        ? Map.of(subject[0], subject[1])
                        : form.input("iid", "sha"));
        return input;
    }
}
