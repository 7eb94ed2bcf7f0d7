package dev.countersign.web.pages;

import dev.countersign.access.Permission;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.policies.DraftFiles;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.http.HttpStatus;
import org.springframework.web.servlet.ModelAndView;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.MissingNode;

/** One request's work in the editor. Each step keeps what it has reached, so that a refusal of the next loses nothing. */
final class Editing {
    private final PageQueries queries;
    private final PolicyLimits limits;
    private final Visit visit;
    private final String path;
    private final JsonNode project;
    private final ModelAndView page = new ModelAndView("editor");
    private EditedFile file;
    private String checksum;

    Editing(PageQueries queries, PolicyLimits limits, Visit visit, String address, String path) {
        this.queries = queries;
        this.limits = limits;
        this.visit = visit;
        this.path = path;
        this.project =
                PageQueries.found(queries.read(visit, "policy-files", Map.of("path", GroupPage.fullPath(address)))
                        .path("project"));
        if (!PageQueries.permits(project, Permission.READ_POLICY_FILE)) {
            throw new NotFoundException();
        }
        DraftFiles.checkPaths(Set.of(path));
        this.file = EditedFile.asYaml(stored().path("content").stringValue(""), limits);
        this.checksum = stored().path("checksum").stringValue("");
    }

    private JsonNode stored() {
        return files().filter(each -> each.path("path").asString().equals(path))
                .findFirst()
                .orElse(MissingNode.getInstance());
    }

    private Stream<JsonNode> files() {
        return project.at("/policyFiles/nodes").valueStream();
    }

    void perform(Form form) {
        checksum = form.get("checksum");
        file = EditedFile.posted(form, limits);
        String[] action = form.action().split(":", 2);
        String argument = action.length == 2 ? action[1] : "";
        if (file.form() != null
                && !form.get("chosen").equals(file.opened())
                && !List.of("choose", "discard").contains(action[0])) {
            throw RefusalException.invalid(
                    "You chose another policy and did not open it, so nothing was done. Check which policy the form shows.");
        }
        switch (action[0]) {
            case "add" ->
                file = file.changing(
                        policy -> policy.adding(FormFields.part(argument).orElseThrow(form::unknownAction)));
            case "remove" -> file = file.changing(policy -> policy.removing(argument));
            case "discard" -> file = EditedFile.asYaml(file.text(), limits);
            default -> {
                file = file.written();
                performOnText(form);
            }
        }
    }

    private void performOnText(Form form) {
        switch (form.action()) {
            case "yaml" -> file = EditedFile.asYaml(file.text(), limits);
            case "form" -> file = file.opening(file.form() == null ? null : file.opened());
            case "choose" -> file = file.opening(form.get("chosen"));
            case "check" ->
                page.addObject("done", check() ? "The file is valid." : "The file is valid, but mind the warnings.");
            case "preview" -> preview(form);
            case "save" -> {
                if (check()) {
                    save();
                } else {
                    page.addObject("doubted", true);
                }
            }
            case "save-anyway" -> save();
            case "delete" -> delete();
            case "propose" -> propose(form);
            default -> throw form.unknownAction();
        }
    }

    /** Returns whether there is no warning. */
    private boolean check() {
        JsonNode warnings = queries.change(visit, "policyFileCheck", input(), "warnings { message line }")
                .path("warnings");
        page.addObject("warnings", PageQueries.plain(warnings));
        return warnings.isEmpty();
    }

    private void delete() {
        queries.change(
                visit,
                "policyFileDelete",
                Map.of("projectPath", project.path("fullPath").asString(), "path", path));
        checksum = "";
        page.addObject("stored", true)
                .addObject("done", "The file is deleted. Its text is still here, should you want to save it again.");
    }

    private void preview(Form form) {
        if (form.get("at").isBlank()) {
            throw RefusalException.invalid(
                    "Name the group or project to preview for. It is where the policy project is linked.");
        }
        check();
        String id = queries.change(
                        visit,
                        "policyPreviewCreate",
                        Map.of(
                                "fullPath",
                                form.get("at").strip(),
                                "files",
                                List.of(Map.of("path", path, "content", content()))),
                        "policyPreview { id }")
                .at("/policyPreview/id")
                .asString();
        page.addObject(
                "preview",
                PageQueries.plain(
                        queries.read(visit, "preview", Map.of("id", id)).path("policyPreview")));
    }

    private void save() {
        Map<String, Object> input = input();
        input.put("replaces", checksum);
        JsonNode saved = queries.change(
                        visit, "policyFileUpdate", input, "policyFile { checksum warnings { message line } }")
                .path("policyFile");
        checksum = saved.path("checksum").asString();
        page.addObject("stored", true)
                .addObject("done", "The file is saved.")
                .addObject("warnings", PageQueries.plain(saved.path("warnings")));
    }

    private void propose(Form form) {
        Map<String, Object> input = input();
        input.put("replaces", checksum);
        if (!form.get("title").isBlank()) {
            input.put("title", form.get("title"));
        }
        page.addObject(
                "proposed",
                PageQueries.plain(queries.change(visit, "policyFilePropose", input, "mergeRequestIid webUrl")));
    }

    private Map<String, Object> input() {
        return new HashMap<>(
                Map.of("projectPath", project.path("fullPath").asString(), "path", path, "content", content()));
    }

    /** With the line ends that the file has, so that a merge request shows only what was changed. */
    private String content() {
        return stored().path("content").stringValue("").contains("\r\n")
                ? file.text().replaceAll("\r?\n", "\r\n")
                : file.text();
    }

    ModelAndView show(String at, List<RefusalException.Problem> problems) {
        page.setStatus(problems.isEmpty() ? HttpStatus.OK : HttpStatus.UNPROCESSABLE_CONTENT);
        return page.addObject("project", PageQueries.plain(project))
                .addObject("path", path)
                .addObject(
                        "paths",
                        Stream.concat(
                                        Stream.of(PolicyFile.PATH, path),
                                        files().map(each -> each.path("path").asString()))
                                .filter(DraftFiles::isPolicyFile)
                                .distinct()
                                .toList())
                .addObject("hasForm", path.equals(PolicyFile.PATH))
                .addObject("parts", FormFields.PARTS)
                .addObject("file", file)
                .addObject("checksum", checksum)
                .addObject("brokenOnHost", !stored().path("errors").isEmpty())
                .addObject("mayWrite", PageQueries.permits(project, Permission.WRITE_POLICY_FILE))
                .addObject("at", at)
                .addObject("problems", problems);
    }
}
