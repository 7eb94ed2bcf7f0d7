package dev.countersign.web.pages;

import dev.countersign.platform.Ids;
import java.util.Map;
import java.util.UUID;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.JsonNode;

/** A preview by itself, for one that takes a while or is to be passed on. */
@Page
class PreviewPage {
    private final PageQueries queries;

    PreviewPage(PageQueries queries) {
        this.queries = queries;
    }

    @GetMapping("/previews/{key}")
    ModelAndView show(
            @RequestAttribute Visit visit, @PathVariable UUID key, @RequestParam Map<String, String> cursors) {
        JsonNode preview = queries.read(
                        visit, "preview", PageQueries.with(cursors, "id", Ids.global("PolicyPreview", key)))
                .path("policyPreview");
        return new ModelAndView("preview", "preview", PageQueries.plain(PageQueries.found(preview)));
    }
}
