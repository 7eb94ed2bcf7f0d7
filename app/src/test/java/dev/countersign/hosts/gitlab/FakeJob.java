package dev.countersign.hosts.gitlab;

import dev.countersign.testing.fake.FakeHost.Account;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** One entry of a pipeline. */
final class FakeJob {
    enum Kind {
        BUILD,
        BRIDGE,
        EXTERNAL
    }

    final long id;
    final Kind kind;
    final String name;
    /** The types that it declares under artifacts:reports. */
    final Set<String> reports = new TreeSet<>();
    /** What it lists under artifacts:paths, which alone can be downloaded. */
    final Map<String, byte[]> archive = new TreeMap<>();

    String status;
    String description;
    Account author;
    FakePipeline downstream;
    boolean allowFailure;
    boolean retried;

    FakeJob(long id, Kind kind, String name, String status) {
        this.id = id;
        this.kind = kind;
        this.name = name;
        this.status = status;
    }

    boolean isUnderWay() {
        return status.equals("pending") || status.equals("running");
    }
}
