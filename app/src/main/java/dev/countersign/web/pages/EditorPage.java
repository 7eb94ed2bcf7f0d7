package dev.countersign.web.pages;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.policies.PolicyFiles;
import java.util.List;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.servlet.ModelAndView;

/** Edits one file of a policy project. Nothing is stored until it is saved or proposed. */
@Page
class EditorPage {
    private static final String PATH = "/editor/{*path}";

    private final PageQueries queries;
    private final PolicyLimits limits;

    EditorPage(PageQueries queries, PolicyFiles files) {
        this.queries = queries;
        this.limits = files.limits();
    }

    @GetMapping(PATH)
    ModelAndView open(
            @RequestAttribute Visit visit,
            @PathVariable String path,
            @RequestParam(defaultValue = PolicyFile.PATH) String file,
            @RequestParam(defaultValue = "") String at) {
        return new Editing(queries, limits, visit, path, file).show(at, List.of());
    }

    @PostMapping(PATH)
    ModelAndView act(
            @RequestAttribute Visit visit,
            @PathVariable String path,
            @RequestParam MultiValueMap<String, String> fields) {
        Form form = new Form(fields);
        Editing editing = new Editing(queries, limits, visit, path, form.get("file"));
        return editing.show(form.get("at"), Form.problemsOf(() -> editing.perform(form)))
                .addObject("typed", form);
    }
}
