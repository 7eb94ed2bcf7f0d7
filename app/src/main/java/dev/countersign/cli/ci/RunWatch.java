package dev.countersign.cli.ci;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Follows one run through its gates, taking each step as soon as the server allows it. */
final class RunWatch {
    private static final String RUN = "{ id number state pageUrl decisionOwed heldBackBy { id number state }"
            + " decision { status reasons policies { nodes { name status summary warnOnly notCounted } } } }";
    private static final Map<String, String> STEP_FROM = Map.of("QUEUED", "runStart", "UNCONFIRMED", "runConfirm");
    private static final Map<String, String> END_FROM =
            Map.of("QUEUED", "runCancel", "UNCONFIRMED", "runDiscard", "PENDING_REVIEW", "runDiscard");
    private static final Set<String> UNDER_WAY = Set.of("APPLYING", "DESTROYING", "PERFORMING");

    private final ServerClient server;
    private final PrintWriter out;
    private final String id;
    private volatile JsonNode run;
    private List<String> printed = List.of();

    private RunWatch(ServerClient server, PrintWriter out, JsonNode run) {
        this.server = server;
        this.out = out;
        this.run = run;
        this.id = run.path("id").asString();
    }

    static RunWatch open(ServerClient server, Map<String, ?> input, PrintWriter out) {
        RunWatch watch = new RunWatch(
                server, out, server.change("runOpen", input, "run " + RUN).path("run"));
        watch.print(List.of(
                watch.name() + " is open: " + watch.id,
                "Its page: " + watch.run.path("pageUrl").asString()));
        return watch;
    }

    /** Ends any run, however far it has come. Returns a sentence that says how. */
    static String stop(ServerClient server, String id, PrintWriter out) {
        RunWatch watch =
                new RunWatch(server, out, JsonNodeFactory.instance.objectNode().put("id", id));
        watch.end();
        return watch.name() + " is " + watch.state() + ".";
    }

    /** Whether it was let through. */
    boolean await(Patience patience, String timeout) {
        while (true) {
            String state = state();
            if (UNDER_WAY.contains(state) || state.equals("FINISHED")) {
                printOutcome(" is approved.");
                return true;
            }
            String status = run.at("/decision/status").asString();
            if (!END_FROM.containsKey(state)) {
                printOutcome(
                        status.equals("REJECTED")
                                ? " is rejected."
                                : " was ended by someone else, and is " + state + ".");
                return false;
            }
            if (status.equals("ERROR") && !run.path("decisionOwed").asBoolean()) {
                printOutcome(" cannot be decided.");
                return false;
            }
            if (!step()) {
                if (!patience.pause()) {
                    print(List.of(name() + " is not approved, after waiting " + timeout + "."));
                    return false;
                }
                refresh();
            }
        }
    }

    /** Ends it once it has been let through. */
    void finish() {
        if (UNDER_WAY.contains(state())) {
            server.mutate("runFinish", Map.of("id", id), "");
        }
    }

    /** Ends it if it is still waiting. */
    synchronized void abandon() {
        try {
            if (END_FROM.containsKey(state())) {
                end();
            }
        } catch (ServerException e) {
            print(List.of(name() + " could not be ended, and may hold back newer runs: " + e.getMessage()));
        }
    }

    private void end() {
        refresh();
        String ending = END_FROM.get(state());
        if (ending != null) {
            take(ending, Map.of("id", id));
        } else if (UNDER_WAY.contains(state())) {
            take("runFinish", Map.of("id", id, "failed", true));
        }
    }

    /** Returns whether it has moved on. If not, it has said why. */
    private boolean step() {
        String next = STEP_FROM.get(state());
        JsonNode older = run.path("heldBackBy");
        List<String> lines = new ArrayList<>(List.of(name() + " is " + state() + ", and waits:"));
        lines.addAll(explanation());
        if (older.isObject()) {
            lines.add("  It is held back by run " + older.path("number").asInt() + ", which is "
                    + older.path("state").asString() + ".");
            lines.add("    If that one's pipeline has died: countersign run stop "
                    + older.path("id").asString());
        } else if (next != null && run.at("/decision/reasons").isEmpty()) {
            try {
                List<String> refusals = take(next, Map.of("id", id));
                if (refusals.isEmpty()) {
                    return true;
                }
                refusals.forEach(refusal -> lines.add("  " + refusal));
            } catch (ServerException e) {
                lines.add("  " + passing(e));
            }
        }
        print(lines);
        return false;
    }

    /** Returns the refusals. */
    private List<String> take(String mutation, Map<String, ?> input) {
        JsonNode payload = server.mutate(mutation, input, "run " + RUN);
        if (payload.path("run").isObject()) {
            run = payload.get("run");
        }
        return payload.path("errors").valueStream().map(JsonNode::asString).toList();
    }

    private void refresh() {
        try {
            JsonNode found = server.query("query($id: ID!) { run(id: $id) " + RUN + " }", Map.of("id", id))
                    .path("run");
            if (!found.isObject()) {
                throw new ServerException("There is no run " + id + " that this token may read.", false, null);
            }
            run = found;
        } catch (ServerException e) {
            print(List.of(passing(e)));
        }
    }

    private static String passing(ServerException fault) {
        if (!fault.isPassing()) {
            throw fault;
        }
        return String.valueOf(fault.getMessage());
    }

    private List<String> explanation() {
        List<String> lines = new ArrayList<>();
        for (JsonNode policy : run.at("/decision/policies/nodes")) {
            lines.add("  " + policy.path("name").asString() + ": "
                    + policy.path("summary").asString());
            policy.path("notCounted").forEach(why -> lines.add("    Not counted: " + why.asString()));
        }
        return lines;
    }

    private void printOutcome(String outcome) {
        print(Stream.concat(Stream.of(name() + outcome), explanation().stream()).toList());
    }

    private void print(List<String> lines) {
        if (!lines.equals(printed)) {
            printed = lines;
            JobLog.print(out, lines);
        }
    }

    private String state() {
        return run.path("state").asString("");
    }

    private String name() {
        return "Run " + run.path("number").asInt(0);
    }
}
