package dev.countersign.web.pages;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.TypeMismatchException;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;
import org.springframework.http.HttpStatus;
import org.springframework.ui.Model;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.annotation.ControllerAdvice;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.ModelAttribute;
import org.springframework.web.bind.annotation.RequestAttribute;
import org.springframework.web.servlet.ModelAndView;

/** Gives every page what its frame needs, and answers a fault with a page. */
@ControllerAdvice(annotations = Page.class)
@Order(Ordered.HIGHEST_PRECEDENCE)
class PageAdvice {
    private static final Logger LOG = LoggerFactory.getLogger(PageAdvice.class);

    @ModelAttribute
    void frame(@RequestAttribute Visit visit, Model model) {
        model.addAttribute("ui", new Ui(visit))
                .addAttribute("typed", Form.EMPTY)
                .addAttribute("problems", List.of());
    }

    @ExceptionHandler({NotFoundException.class, TypeMismatchException.class})
    ModelAndView missing(@RequestAttribute Visit visit) {
        return page(
                visit,
                HttpStatus.NOT_FOUND,
                "There is no such page, or you may not see it. Check the address, or ask an owner of the group for a role.");
    }

    @ExceptionHandler
    ModelAndView failed(PageQueries.FailedException fault, @RequestAttribute Visit visit) {
        return page(visit, fault.status, String.valueOf(fault.getMessage()));
    }

    @ExceptionHandler
    ModelAndView refused(RefusalException refusal, @RequestAttribute Visit visit) {
        return page(visit, HttpStatus.BAD_REQUEST, String.valueOf(refusal.getMessage()));
    }

    /** A browser that leaves ends its stream of changes like this. */
    @ExceptionHandler(IOException.class)
    void left(HttpServletResponse alreadyAnswered) {}

    @ExceptionHandler
    ModelAndView other(Exception fault, @RequestAttribute Visit visit) {
        if (fault instanceof ErrorResponse known) {
            HttpStatus status = HttpStatus.valueOf(known.getStatusCode().value());
            return page(visit, status, requireNonNullElse(known.getBody().getDetail(), status.getReasonPhrase()));
        }
        UUID incident = UUID.randomUUID();
        LOG.error("Internal error {}", incident, fault);
        return page(
                visit,
                HttpStatus.INTERNAL_SERVER_ERROR,
                "Internal error " + incident + ". Try again, or give this id to the server's operator.");
    }

    private static ModelAndView page(Visit visit, HttpStatus status, String message) {
        return new ModelAndView(
                "fault",
                Map.of(
                        "ui",
                        new Ui(visit),
                        "problems",
                        List.of(),
                        "heading",
                        status.getReasonPhrase(),
                        "message",
                        message),
                status);
    }
}
