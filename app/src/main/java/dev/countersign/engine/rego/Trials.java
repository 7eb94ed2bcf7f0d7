package dev.countersign.engine.rego;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.countersign.engine.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Runs an undecided policy with approvals that have not been given. People whom it has no way to tell apart are tried as one kind. */
final class Trials {
    private static final int MOST_TRIALS = 200;

    private record Likeness(
            @Nullable String role,
            List<String> teams,
            @Nullable String login) {}

    private final RegoPolicy policy;
    private final ApprovalInput input;
    private int made;

    private Trials(RegoPolicy policy, ApprovalInput input) {
        this.policy = policy;
        this.input = input;
    }

    static Outlook run(RegoPolicy policy, ApprovalInput input, List<Reviewer> people, Predicate<String> isDistinct) {
        Map<Likeness, List<Reviewer>> kinds = new LinkedHashMap<>();
        people.stream()
                .sorted(Comparator.comparing(Reviewer::login))
                .forEach(person -> kinds.computeIfAbsent(
                                new Likeness(
                                        person.role(),
                                        person.teams(),
                                        isDistinct.test(person.login()) ? person.login() : null),
                                any -> new ArrayList<>())
                        .add(person));
        try {
            return new Trials(policy, input).search(kinds.values());
        } catch (RegoFailure e) {
            return Outlook.UNKNOWN;
        }
    }

    private Outlook search(Collection<List<Reviewer>> kinds) throws RegoFailure {
        List<Reviewer> alone = new ArrayList<>();
        List<List<Reviewer>> others = new ArrayList<>();
        for (List<Reviewer> kind : kinds) {
            Status status = statusWith(kind.subList(0, 1));
            if (status == Status.APPROVED) {
                alone.addAll(kind);
            } else if (status == Status.PENDING) {
                others.add(kind);
            }
        }
        int[] counts = others.stream().mapToInt(List::size).toArray();
        boolean possible = !others.isEmpty() && (suffice(others, counts) || sufficeWithoutOne(others, counts));
        if (possible) {
            reduce(others, counts);
        }
        return new Outlook(
                logins(alone), possible ? shares(others, counts) : List.of(), /* settled= */ true, List.of());
    }

    /** Some policies hold it against a change if its author is among the approvers. */
    private boolean sufficeWithoutOne(List<List<Reviewer>> kinds, int[] counts) throws RegoFailure {
        for (int i = 0; i < counts.length; i++) {
            if (counts[i] == 1) {
                counts[i] = 0;
                if (suffice(kinds, counts)) {
                    return true;
                }
                counts[i] = 1;
            }
        }
        return false;
    }

    /** Takes of each kind the fewest that still do. */
    private void reduce(List<List<Reviewer>> kinds, int[] counts) throws RegoFailure {
        for (int i = 0; i < counts.length; i++) {
            int most = counts[i];
            counts[i] = 0;
            while (counts[i] < most && !suffice(kinds, counts)) {
                counts[i]++;
            }
        }
    }

    /** Kinds that can stand in for each other make one share. */
    private List<Outlook.Share> shares(List<List<Reviewer>> kinds, int[] counts) throws RegoFailure {
        int[] shareOf = IntStream.range(0, counts.length).toArray();
        for (int used = 0; used < counts.length; used++) {
            for (int spare = 0; spare < counts.length && counts[used] > 0; spare++) {
                if (shareOf[spare] != shareOf[used]
                        && counts[spare] < kinds.get(spare).size()) {
                    int[] swapped = counts.clone();
                    swapped[used]--;
                    swapped[spare]++;
                    if (suffice(kinds, swapped)) {
                        int from = shareOf[spare];
                        int into = shareOf[used];
                        Arrays.setAll(shareOf, i -> shareOf[i] == from ? into : shareOf[i]);
                    }
                }
            }
        }
        return IntStream.range(0, counts.length)
                .boxed()
                .collect(groupingBy(i -> shareOf[i], LinkedHashMap::new, toList()))
                .values()
                .stream()
                .map(share -> new Outlook.Share(
                        share.stream().mapToInt(i -> counts[i]).sum(),
                        logins(share.stream()
                                .flatMap(i -> kinds.get(i).stream())
                                .toList())))
                .filter(share -> share.count() > 0)
                .toList();
    }

    private boolean suffice(List<List<Reviewer>> kinds, int[] counts) throws RegoFailure {
        List<Reviewer> people = new ArrayList<>();
        for (int i = 0; i < counts.length; i++) {
            people.addAll(kinds.get(i).subList(0, counts[i]));
        }
        return statusWith(people) == Status.APPROVED;
    }

    private Status statusWith(List<Reviewer> approvers) throws RegoFailure {
        if (++made > MOST_TRIALS) {
            throw new RegoFailure("It would take too many trials.");
        }
        return policy.program()
                .evaluate(input.jsonIfApprovedBy(approvers, policy.source()))
                .status();
    }

    private static List<String> logins(List<Reviewer> people) {
        return people.stream().map(Reviewer::login).sorted().toList();
    }
}
