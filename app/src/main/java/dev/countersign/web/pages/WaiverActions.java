package dev.countersign.web.pages;

import java.util.Map;

/** The buttons beside a waiver, on whichever page it is listed. */
final class WaiverActions {
    private WaiverActions() {}

    static void perform(PageQueries queries, Visit visit, Form form) {
        switch (form.action()) {
            case "grant" -> queries.change(visit, "waiverGrant", form.input("id"));
            case "revoke" ->
                queries.change(visit, "waiverRevoke", Map.of("id", form.get("id"), "reason", form.get("comment")));
            case "review" -> queries.change(visit, "emergencyWaiverReview", form.input("id", "comment"));
            default -> throw form.unknownAction();
        }
    }
}
