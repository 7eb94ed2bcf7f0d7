package dev.countersign.sync;

import dev.countersign.hosts.HostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The failed steps of one piece of work that must not keep its other steps from being taken. */
final class Troubles {
    private final Set<HostException.Reason> tolerated;
    private final List<HostException> met = new ArrayList<>();

    /** A failure for any other reason ends the work at once. */
    Troubles(HostException.Reason... tolerated) {
        this.tolerated = Set.of(tolerated);
    }

    void attempt(Runnable step) {
        try {
            step.run();
        } catch (HostException e) {
            if (!tolerated.contains(e.reason())) {
                throw e;
            }
            add(e);
        }
    }

    void add(HostException trouble) {
        met.add(trouble);
    }

    boolean isEmpty() {
        return met.isEmpty();
    }

    /** Fails the work with the first, so that it shows and is tried again. */
    void report() {
        if (!met.isEmpty()) {
            throw met.get(0);
        }
    }
}
