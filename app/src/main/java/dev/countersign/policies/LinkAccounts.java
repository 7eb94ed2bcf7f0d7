package dev.countersign.policies;

import static dev.countersign.db.Tables.LINK_ACCOUNTS;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_CONFIGURATIONS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.USERS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Keeps the accounts that have a special standing. One that is named at a group or project has it under the links there and below. */
public final class LinkAccounts {
    public enum Use {
        EXEMPT_BOT,
        BREAK_GLASS
    }

    /** These rows of {@code users} have just been named. */
    public record BotsNamed(Tx tx, Namespace namespace, Set<UUID> accounts) {}

    private LinkAccounts() {}

    /** Under some link. A bot is one row of {@code users}, so that nobody becomes exempt by being merged with it. */
    public static boolean isExemptBot(Tx tx, UUID account) {
        return tx.sql().fetchExists(LINK_ACCOUNTS, having(Use.EXEMPT_BOT), LINK_ACCOUNTS.USER_ID.eq(account));
    }

    /** The persons who are named for every link that binds the project. With none, those who are named for the project. */
    public static Set<UUID> breakGlass(Tx tx, Project project, Governance enforced) {
        return links(tx, project, enforced).stream()
                .map(link -> breakGlassAt(tx, link))
                .reduce((one, other) -> one.stream().filter(other::contains).collect(toSet()))
                .orElseGet(() -> breakGlassAt(tx, project.key()));
    }

    /** Where the policies that bind it are linked. The project stands in for the link of its own file. */
    public static Set<UUID> links(Tx tx, Project project, Governance enforced) {
        Set<UUID> links = new HashSet<>(Governance.linkedAt(enforced.policies()));
        enforced.listed().forEach(each -> links.addAll(each.linkedAt()));
        if (enforced.own().governs()) {
            links.add(project.key());
        }
        links.addAll(UnreadableLinks.over(tx, project, enforced));
        if (enforced.policyProject()) {
            links.addAll(PolicyConfigurations.linkedAt(tx, project));
        }
        return links;
    }

    static Map<UUID, Set<UUID>> botsByLink(Tx tx) {
        Map<UUID, Set<UUID>> bots = new HashMap<>();
        tx.sql()
                .select(POLICY_CONFIGURATIONS.NAMESPACE_ID, LINK_ACCOUNTS.USER_ID)
                .from(LINK_ACCOUNTS)
                .join(NAMESPACE_ANCESTORS)
                .on(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(LINK_ACCOUNTS.NAMESPACE_ID))
                .join(POLICY_CONFIGURATIONS)
                .on(POLICY_CONFIGURATIONS.NAMESPACE_ID.eq(NAMESPACE_ANCESTORS.NAMESPACE_ID))
                .where(having(Use.EXEMPT_BOT), LINK_ACCOUNTS.USER_ID.in(activeUsers()))
                .forEach(row -> bots.computeIfAbsent(row.value1(), any -> new HashSet<>())
                        .add(row.value2()));
        return bots;
    }

    static List<String> usernames(Tx tx, UUID namespace, Use purpose) {
        return tx.sql()
                .select(USERS.USERNAME)
                .from(LINK_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(LINK_ACCOUNTS.USER_ID))
                .where(LINK_ACCOUNTS.NAMESPACE_ID.eq(namespace), having(purpose))
                .orderBy(USERS.USERNAME_KEY)
                .fetch(USERS.USERNAME);
    }

    /** Makes them exactly these. */
    static void assign(Tx tx, Namespace namespace, Use purpose, List<String> usernames) {
        Set<UUID> wanted = usernames.stream()
                .map(name -> Users.requireAlias(tx, name).key())
                .collect(toSet());
        Set<UUID> before = Set.copyOf(tx.sql()
                .deleteFrom(LINK_ACCOUNTS)
                .where(LINK_ACCOUNTS.NAMESPACE_ID.eq(namespace.key()), having(purpose))
                .returning()
                .fetch()
                .getValues(LINK_ACCOUNTS.USER_ID));
        wanted.forEach(user -> tx.sql()
                .insertInto(LINK_ACCOUNTS, LINK_ACCOUNTS.NAMESPACE_ID, LINK_ACCOUNTS.PURPOSE, LINK_ACCOUNTS.USER_ID)
                .values(namespace.key(), purpose.name(), user)
                .execute());
        if (!wanted.equals(before)) {
            Audit.record(
                    tx,
                    "link_accounts.assign",
                    namespace.fullPath(),
                    Map.of("purpose", purpose, "usernames", usernames(tx, namespace.key(), purpose)));
            PolicyReach.changed(
                    tx,
                    Namespaces.andBelow(namespace.key())
                            .union(DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                                    .from(POLICY_PROJECT_LINKS)
                                    .where(POLICY_PROJECT_LINKS.NAMESPACE_ID.in(
                                            Namespaces.andBelow(namespace.key())))));
            if (purpose == Use.EXEMPT_BOT) {
                tx.publish(new BotsNamed(tx, namespace, wanted));
            }
        }
    }

    private static Set<UUID> breakGlassAt(Tx tx, UUID namespace) {
        return tx.sql()
                .select(USERS.PERSON_ID)
                .from(LINK_ACCOUNTS)
                .join(USERS)
                .on(USERS.ID.eq(LINK_ACCOUNTS.USER_ID))
                .where(
                        having(Use.BREAK_GLASS),
                        LINK_ACCOUNTS.NAMESPACE_ID.in(Namespaces.andAbove(namespace)),
                        USERS.ID.in(activeUsers()))
                .fetchSet(USERS.PERSON_ID);
    }

    /** Neither blocked nor deleted, under any of their names. */
    private static Select<Record1<UUID>> activeUsers() {
        var row = USERS.as("account");
        var person = USERS.as("holder");
        return DSL.select(row.ID)
                .from(row)
                .join(person)
                .on(person.ID.eq(row.PERSON_ID))
                .where(person.BLOCKED_AT.isNull(), person.DELETED_AT.isNull());
    }

    private static Condition having(Use purpose) {
        return LINK_ACCOUNTS.PURPOSE.eq(purpose.name());
    }
}
