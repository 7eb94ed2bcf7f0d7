package dev.countersign.web.pages;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.springframework.http.HttpStatus;
import org.springframework.util.MultiValueMap;
import org.springframework.web.servlet.ModelAndView;

/** What a browser has posted. */
record Form(MultiValueMap<String, String> fields) {
    static final Form EMPTY = new Form(MultiValueMap.fromSingleValue(Map.of()));

    /** Empty if it was not sent. A browser turns every line break into CRLF, which this undoes. */
    public String get(String name) {
        return requireNonNullElse(fields.getFirst(name), "").replace("\r\n", "\n");
    }

    List<String> all(String name) {
        return fields.getOrDefault(name, List.of());
    }

    String action() {
        return get("do");
    }

    /** As a mutation's input. */
    Map<String, Object> input(String... names) {
        return Stream.of(names).collect(toMap(name -> name, this::get, (one, same) -> one, HashMap::new));
    }

    RefusalException unknownAction() {
        return RefusalException.invalid("The form did not say what to do. Reload the page, and try again.");
    }

    /** Goes back to the page once the act has worked. If it is refused, shows the page with the reasons and what was typed. */
    ModelAndView submit(Visit visit, Runnable act, Supplier<ModelAndView> page) {
        List<RefusalException.Problem> problems = problemsOf(act);
        if (problems.isEmpty()) {
            return visit.redirect(visit.here());
        }
        ModelAndView again = page.get().addObject("typed", this).addObject("problems", problems);
        again.setStatus(HttpStatus.UNPROCESSABLE_CONTENT);
        return again;
    }

    static List<RefusalException.Problem> problemsOf(Runnable act) {
        try {
            act.run();
            return List.of();
        } catch (RefusalException refusal) {
            return refusal.problems();
        } catch (NotFoundException e) {
            return RefusalException.notAllowed("You may not do this, or it is no longer there.")
                    .problems();
        } catch (PageQueries.FailedException e) {
            return RefusalException.invalid(String.valueOf(e.getMessage())).problems();
        }
    }
}
