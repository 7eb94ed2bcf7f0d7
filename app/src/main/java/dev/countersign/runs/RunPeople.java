package dev.countersign.runs;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.rego.ApprovalInput;
import dev.countersign.engine.rego.Electorate;
import dev.countersign.engine.rego.Reviewer;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The people around one run, and which of their reviews a policy is shown. */
final class RunPeople {
    /** Up to this many are tried one by one for who is still needed. More are tried by their role and teams. */
    private static final int FEW = 12;

    /** A person's newest review in one state. */
    private record Standing(User user, RunReview review) {}

    private final Map<UUID, User> users;
    private final Map<User, Role> roles = new HashMap<>();
    private final List<User> reviewers;
    private final List<Standing> counted = new ArrayList<>();
    private final List<Requirement.Discarded> discarded = new ArrayList<>();
    private final Run run;

    RunPeople(Tx tx, Authorizer authorizer, Project project, Run run) {
        this.run = run;
        List<Member> members = Members.inForce(tx, project);
        List<RunReview> reviews = RunReviews.of(tx, run);
        this.users = Users.byKey(
                tx,
                Stream.of(
                                members.stream().map(Member::userKey),
                                reviews.stream().map(RunReview::userKey),
                                reviews.stream().flatMap(review -> Stream.ofNullable(review.tokenIssuerKey())),
                                run.hands())
                        .flatMap(keys -> keys)
                        .collect(toSet()));
        members.forEach(
                member -> roles.merge(user(member.userKey()), member.heldRole().base(), Role::higher));
        Set<UUID> strangers = Strangers.among(
                tx,
                project,
                Projects.among(users.values().stream().map(User::key).toList()));
        Predicate<User> permitted = user -> Caller.read(tx, user.key(), Credential.NONE)
                .filter(caller -> authorizer.can(tx, caller, Permission.REVIEW_RUN, project))
                .isPresent();

        // Asking for each member would take a query each, so that is kept for those with a custom role.
        Set<User> custom = members.stream()
                .filter(member -> member.heldRole().customKey() != null)
                .map(member -> user(member.userKey()))
                .collect(toSet());
        this.reviewers = roles.keySet().stream()
                .filter(user -> user.barredBecause() == null && !strangers.contains(user.key()))
                .filter(user -> Role.DEVELOPER.compareTo(roles.get(user)) <= 0
                        || (custom.contains(user) && permitted.test(user)))
                .toList();

        Map<List<Object>, Standing> newest = new LinkedHashMap<>();
        for (RunReview review : reviews) {
            List<Object> whose = List.of(user(review.userKey()), review.state());
            newest.remove(whose);
            newest.put(whose, new Standing(user(review.userKey()), review));
        }
        for (Standing standing : newest.values()) {
            // A rejection stands, or whoever can remove a member could clear it.
            String reason = standing.review().approves() ? voidBecause(standing, strangers, permitted) : null;
            if (reason == null) {
                counted.add(standing);
            } else if (standing.review().state() == run.state()) {
                discarded.add(new Requirement.Discarded(standing.user().username(), reason));
            }
        }
    }

    User user(UUID key) {
        return requireNonNull(users.get(key));
    }

    /** The teams are by username, as one policy names them. */
    Reviewer reviewer(User user, Map<String, List<String>> teams) {
        Role role = user.organizationRole() == Role.ORGANIZATION_OWNER ? Role.OWNER : roles.get(user);
        return new Reviewer(
                user.username(),
                user.name(),
                role == null ? null : role.key(),
                teams.getOrDefault(user.username(), List.of()));
    }

    /** By the state that they were given in, earliest first. */
    Map<RunState, List<ApprovalInput.Review>> reviews(Map<String, List<String>> teams) {
        return counted.stream()
                .collect(groupingBy(
                        each -> each.review().state(),
                        TreeMap::new,
                        mapping(
                                each -> new ApprovalInput.Review(
                                        reviewer(each.user(), teams),
                                        each.review().approves(),
                                        each.review().state().name(),
                                        each.review().submittedAt(),
                                        each.review().remoteIp()),
                                toList())));
    }

    Electorate electorate(Map<String, List<String>> teams) {
        Stream<User> distinct = reviewers.size() <= FEW
                ? reviewers.stream()
                : Stream.concat(
                        counted.stream().map(Standing::user), run.hands().map(this::user));
        Set<String> usernames = reviewers.stream().map(User::username).collect(toSet());
        return new Electorate(
                reviewers.stream().map(user -> reviewer(user, teams)).toList(),
                teams.entrySet().stream()
                        .filter(each -> !each.getValue().isEmpty() && !usernames.contains(each.getKey()))
                        .map(each -> new Reviewer(each.getKey(), each.getKey(), null, each.getValue()))
                        .toList(),
                distinct.map(User::username).collect(toSet()),
                discarded,
                counted.stream()
                        .filter(each ->
                                each.review().approves() && each.review().state() == run.state())
                        .flatMap(each -> Stream.ofNullable(each.review().tokenIssuerKey())
                                .map(issuer -> new Requirement.Delegated(
                                        each.user().username(), user(issuer).username())))
                        .toList());
    }

    private static @Nullable String voidBecause(Standing standing, Set<UUID> strangers, Predicate<User> permitted) {
        User user = standing.user();
        if (user.barredBecause() != null) {
            return user.barredBecause();
        }
        if (standing.review().voided()) {
            return "has been blocked since approving, or whoever issued their token has";
        }
        if (strangers.contains(user.key())) {
            return Strangers.PHRASE;
        }
        return permitted.test(user) ? null : "may no longer review runs here";
    }
}
