package dev.countersign.reports;

import static dev.countersign.reports.ReportReader.tooLarge;

/** Counts something that a reader keeps, and refuses the report rather than cut it short. */
final class Tally {
    private final String what;
    private final long limit;
    private long count;

    Tally(String what, long limit) {
        this.what = what;
        this.limit = limit;
    }

    void add(int more) {
        count += more;
        if (count > limit) {
            throw tooLarge("The report has more than the limit of " + limit + " " + what + ".");
        }
    }
}
