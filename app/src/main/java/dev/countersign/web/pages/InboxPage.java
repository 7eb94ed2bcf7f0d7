package dev.countersign.web.pages;

import dev.countersign.platform.NotFoundException;
import java.util.Map;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** What awaits the visitor, and the way to their groups. */
@Page
class InboxPage {
    private final PageQueries queries;

    InboxPage(PageQueries queries) {
        this.queries = queries;
    }

    @GetMapping({"", "/"})
    ModelAndView show(@RequestAttribute Visit visit, @RequestParam Map<String, String> cursors) {
        return new ModelAndView("inbox", "inbox", PageQueries.plain(queries.read(visit, "inbox", cursors)));
    }

    @PostMapping({"", "/"})
    ModelAndView act(@RequestAttribute Visit visit, @RequestParam MultiValueMap<String, String> fields) {
        Form form = new Form(fields);
        return form.submit(visit, () -> WaiverActions.perform(queries, visit, form), () -> show(visit, Map.of()));
    }

    @GetMapping("/**")
    void unknown() {
        throw new NotFoundException();
    }
}
