package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A project's people, which remembers whom each action names, since that is the same for all the project's merge
 * requests. It is for one thread.
 */
public final class Roster {
    private record Pool(People approvers, List<Reference.Binding> bindings) {}

    private final List<Snapshot.Person> people;
    private final Map<String, String> barred = new HashMap<>();
    private final Map<Pool, List<String>> pools = new HashMap<>();

    public Roster(List<Snapshot.Person> people) {
        this.people = people;
        for (Snapshot.Person person : people) {
            if (person.barredBecause() != null) {
                barred.put(person.username(), person.barredBecause());
            }
        }
    }

    public List<Snapshot.Person> people() {
        return people;
    }

    /** Why this person can approve nothing on the project. */
    @Nullable
    String barredBecause(String user) {
        return barred.get(user);
    }

    /** Sorted usernames. */
    List<String> named(Enforcement.ApprovalAction action, BoundPolicy policy) {
        return pools.computeIfAbsent(new Pool(action.approvers(), policy.bindings()), pool -> {
            Names names = new Names(pool.bindings());
            return people.stream()
                    .filter(person -> pool.approvers().includesAsApprover(person, names))
                    .map(Snapshot.Person::username)
                    .distinct()
                    .sorted()
                    .toList();
        });
    }
}
