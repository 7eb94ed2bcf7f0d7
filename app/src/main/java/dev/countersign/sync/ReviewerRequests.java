package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.HOST_TEAMS;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.PUBLICATIONS;
import static dev.countersign.db.Tables.REVIEWS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.PublicationsRecord;
import dev.countersign.decisions.Errands;
import dev.countersign.hosts.HostAccess;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostReviewers;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Asks on the host for the reviews that policy-bot rules want. Nobody is asked twice on one merge request. */
record ReviewerRequests(HostSession session, HostRepository repository, MergeRequest mergeRequest) {
    /** The most that GitHub takes at once. */
    static final int AT_ONCE = 15;

    private static final String TEAM = "team ";

    void make(List<Errands.Request> requests, PublicationsRecord row) {
        if (requests.isEmpty()) {
            return;
        }
        String hash = StoredJson.digest(requests);
        if (hash.equals(row.getRequestsHash())) {
            return;
        }
        HostAccess grants = requests.stream().anyMatch(ReviewerChoice::needsGrants)
                ? session.host().grants(repository)
                : new HostAccess(Map.of(), Map.of());
        ReviewerChoice.Chosen chosen =
                session.read(tx -> choice(tx, requests, grants)).choose(requests);
        Set<String> done = new TreeSet<>(List.of(row.getAsked()));
        chosen.accounts().removeIf(account -> done.contains(account.id()));
        chosen.teams().removeIf(team -> done.contains(TEAM + team.id()));
        chosen.accounts().forEach(account -> done.add(account.id()));
        chosen.teams().forEach(team -> done.add(TEAM + team.id()));
        if (!chosen.accounts().isEmpty() || !chosen.teams().isEmpty()) {
            ask(chosen);
        }
        session.write(tx -> tx.sql()
                .update(PUBLICATIONS)
                .set(PUBLICATIONS.REQUESTS_HASH, hash)
                .set(PUBLICATIONS.ASKED, done.toArray(String[]::new))
                .where(PUBLICATIONS.ID.eq(row.getId()))
                .execute());
    }

    /** Leaves out whoever has been asked by anyone, was taken off the list, or has reviewed the head. */
    private void ask(ReviewerChoice.Chosen chosen) {
        HostReviewers asked = session.host().everAsked(repository, mergeRequest.number());
        Set<String> reviewed = session.read(this::reviewersOfHead);
        List<HostAccount> accounts = chosen.accounts().stream()
                .filter(account -> !asked.accountIds().contains(account.id()) && !reviewed.contains(account.id()))
                .toList();
        List<String> teams = chosen.teams().stream()
                .filter(team -> !asked.teamIds().contains(team.id()) && Collections.disjoint(team.members(), reviewed))
                .map(ReviewerChoice.Team::name)
                .toList();
        List<String> refusals = new ArrayList<>();
        for (int from = 0; from < accounts.size(); from += AT_ONCE) {
            List<HostAccount> some = accounts.subList(from, Math.min(accounts.size(), from + AT_ONCE));
            attempt(() -> session.host().requestReviews(repository, mergeRequest.number(), some), refusals);
        }
        if (!teams.isEmpty()) {
            attempt(() -> session.host().requestTeamReviews(repository, mergeRequest.number(), teams), refusals);
        }
        if (!accounts.isEmpty() || !teams.isEmpty()) {
            session.write(tx -> Audit.record(
                    tx,
                    "host.request_reviews",
                    mergeRequest.reference(Namespaces.project(tx, mergeRequest.projectKey())),
                    Map.of(
                            "logins",
                            accounts.stream().map(HostAccount::login).toList(),
                            "teams",
                            teams,
                            "refusals",
                            refusals)));
        }
    }

    /** The host would refuse the same person again, and no verdict rests on the asking. */
    private static void attempt(Runnable request, List<String> refusals) {
        try {
            request.run();
        } catch (HostException e) {
            refusals.add(FileReading.refusalIn(e));
        }
    }

    private ReviewerChoice choice(Tx tx, List<Errands.Request> requests, HostAccess grants) {
        HostConnection connection = session.connection();
        Map<String, User> people = Users.byUsername(
                tx,
                requests.stream()
                        .flatMap(each -> each.wish().eligible().stream())
                        .collect(toSet()));
        Map<UUID, HostAccount> ofPersons = HostAccounts.ofMembers(
                tx,
                connection.key(),
                mergeRequest.projectKey(),
                people.values().stream().map(User::key).toList());
        Map<String, HostAccount> accounts = new HashMap<>();
        people.forEach((username, person) -> Optional.ofNullable(ofPersons.get(person.key()))
                .filter(account -> !account.id().equals(connection.accountId()))
                .ifPresent(account -> accounts.put(username, account)));
        return new ReviewerChoice(
                accounts,
                teams(tx, grants.teams().keySet()),
                grants,
                connection.kind().hasTeams(),
                mergeRequest.key().toString());
    }

    private List<ReviewerChoice.Team> teams(Tx tx, Set<String> ids) {
        Field<String[]> members = DSL.array(DSL.select(HOST_ACCOUNTS.EXTERNAL_ID)
                .from(MEMBERSHIPS)
                .join(HOST_ACCOUNTS)
                .on(
                        HOST_ACCOUNTS.USER_ID.eq(MEMBERSHIPS.USER_ID),
                        HOST_ACCOUNTS.CONNECTION_ID.eq(session.connection().key()))
                .where(
                        MEMBERSHIPS.NAMESPACE_ID.eq(HOST_TEAMS.GROUP_ID),
                        MEMBERSHIPS.SOURCE.eq(Member.Source.HOST.name())));
        return tx.sql()
                .select(NAMESPACES.NUMBER, HOST_TEAMS.EXTERNAL_ID, HOST_TEAMS.NAME, members)
                .from(HOST_TEAMS)
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(HOST_TEAMS.GROUP_ID))
                .where(HOST_TEAMS.HOST_NAMESPACE_ID.eq(
                        MirroredRepositories.row(tx, mergeRequest.projectKey()).getHostNamespaceId()))
                .and(SqlArrays.amongTexts(HOST_TEAMS.EXTERNAL_ID, ids))
                .orderBy(HOST_TEAMS.NAME)
                .fetch(row -> new ReviewerChoice.Team(
                        row.value1(), row.value2(), row.value3(), Set.copyOf(List.of(row.value4()))));
    }

    /** Their accounts' ids. The author's remarks on their own change are no review. */
    private Set<String> reviewersOfHead(Tx tx) {
        return tx.sql()
                .select(HOST_ACCOUNTS.EXTERNAL_ID)
                .from(REVIEWS)
                .join(HOST_ACCOUNTS)
                .on(
                        HOST_ACCOUNTS.USER_ID.eq(REVIEWS.USER_ID),
                        HOST_ACCOUNTS.CONNECTION_ID.eq(session.connection().key()))
                .where(REVIEWS.MERGE_REQUEST_ID.eq(mergeRequest.key()), REVIEWS.SHA.eq(mergeRequest.headSha()))
                .and(REVIEWS.USER_ID.ne(mergeRequest.authorKey()))
                .fetchSet(HOST_ACCOUNTS.EXTERNAL_ID);
    }
}
