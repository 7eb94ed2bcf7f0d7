package dev.countersign.web.pages;

import dev.countersign.access.Permission;
import dev.countersign.engine.Status;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Ids;
import dev.countersign.runs.RunState;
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

@Page
class RunPage {
    private static final String PATH = PageAddresses.RUNS + "{key}";

    private final PageQueries queries;

    RunPage(PageQueries queries) {
        this.queries = queries;
    }

    @GetMapping(PATH)
    ModelAndView show(
            @RequestAttribute Visit visit, @PathVariable UUID key, @RequestParam Map<String, String> cursors) {
        JsonNode run =
                PageQueries.found(queries.read(visit, "run", PageQueries.with(cursors, "id", Ids.global("Run", key)))
                        .path("run"));
        boolean waiting = RunState.valueOf(run.path("state").asString()).isWaiting();
        return new ModelAndView("run")
                .addObject("run", PageQueries.plain(run))
                .addObject("verdict", Verdict.ofRun(run, waiting))
                .addObject(
                        "mayReview",
                        waiting
                                && !Status.valueOf(run.at("/decision/status").asString())
                                        .passes()
                                && PageQueries.permits(run.at("/stack/project"), Permission.REVIEW_RUN));
    }

    @PostMapping(PATH)
    ModelAndView review(
            @RequestAttribute Visit visit, @PathVariable UUID key, @RequestParam MultiValueMap<String, String> fields) {
        Form form = new Form(fields);
        return form.submit(
                visit,
                () -> queries.change(
                        visit,
                        "runReview",
                        Map.of("id", Ids.global("Run", key), "verdict", form.action(), "note", form.get("note"))),
                () -> show(visit, key, Map.of()));
    }
}
