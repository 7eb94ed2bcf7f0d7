package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.Objects.requireNonNull;

import dev.countersign.connections.HostConnections;
import dev.countersign.connections.HostSettings;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.hosts.HostProtection;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.PolicyReach;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Swaps policy-bot's required check for ours, and back, with no moment in which neither is required. */
@Component
class PolicyBotSwap {
    enum State {
        NONE,
        SWITCHING,
        SWITCHED,
        UNDOING;

        static State of(HostRepositoriesRecord row) {
            return row.getBotSwitch() == null ? NONE : valueOf(row.getBotSwitch());
        }
    }

    /** One of policy-bot's checks, in the terms of {@link GitHost#gateSettings}. */
    record Check(String rule, String part, String setting, String value) {}

    private final BranchCoverage coverage;

    PolicyBotSwap(BranchCoverage coverage) {
        this.coverage = coverage;
    }

    @EventListener
    void on(HostConnections.SettingsChanged event) {
        HostSettings now = event.connection().settings();
        if (now.ownPolicyMode() != event.before().ownPolicyMode()
                || !now.policyBotPrefix().equals(event.before().policyBotPrefix())) {
            PolicyReach.changed(
                    event.tx(),
                    DSL.select(HOST_REPOSITORIES.ID)
                            .from(HOST_REPOSITORIES)
                            .where(HOST_REPOSITORIES.CONNECTION_ID.eq(
                                    event.connection().key())));
        }
    }

    /** Also has the projects decided and their repositories looked at again. */
    static void set(Tx tx, Collection<UUID> projects, State state) {
        Condition which = SqlArrays.among(HOST_REPOSITORIES.ID, projects);
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.BOT_SWITCH, state == State.NONE ? null : state.name())
                .where(which)
                .execute();
        PolicyReach.changed(
                tx, DSL.select(HOST_REPOSITORIES.ID).from(HOST_REPOSITORIES).where(which));
    }

    /** Takes policy-bot's checks off, once every rule requires ours and no earlier success of ours can be standing. Returns whether it has to wait for that. */
    boolean complete(GateJournal journal, GateState state, Collection<HostProtection> rules) {
        HostSession session = journal.session();
        if (State.of(row(journal)) != State.SWITCHING) {
            return false;
        }
        if (!state.gated() || !state.settled() || !rules.stream().allMatch(HostProtection::gated)) {
            return true;
        }
        HostSettings settings = session.connection().settings();
        for (HostProtection rule : rules) {
            session.host().gateSettings(journal.repository(), rule.name()).forEach((part, now) -> {
                Map<String, String> without = new TreeMap<>(now);
                without.keySet().removeIf(setting -> isPolicyBots(setting, settings));
                if (!without.equals(now)) {
                    Set<Check> taken = new LinkedHashSet<>(swapped(journal));
                    GateChange.differing(now, without)
                            .forEach(setting ->
                                    taken.add(new Check(rule.name(), part, setting, requireNonNull(now.get(setting)))));
                    session.write(tx -> keep(tx, journal.project(), taken));
                    journal.write(
                            rule.name(), () -> session.host().setGateSettings(journal.repository(), part, without));
                }
            });
        }
        session.write(tx -> tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.BOT_SWITCH, State.SWITCHED.name())
                .where(
                        HOST_REPOSITORIES.ID.eq(journal.project()),
                        HOST_REPOSITORIES.BOT_SWITCH.eq(State.SWITCHING.name()))
                .execute());
        return false;
    }

    /** Requires those checks again, and only then lets go. If no policy binds the repository any more, all its protection is put back. */
    void undo(GateJournal journal) {
        HostSession session = journal.session();
        if (State.of(row(journal)) != State.UNDOING) {
            return;
        }
        for (Check check : swapped(journal)) {
            Map<String, String> now = session.host()
                    .gateSettings(journal.repository(), check.rule())
                    .get(check.part());
            if (now != null && !now.containsKey(check.setting())) {
                Map<String, String> with = new TreeMap<>(now);
                with.put(check.setting(), check.value());
                journal.write(
                        check.rule(), () -> session.host().setGateSettings(journal.repository(), check.part(), with));
            }
        }
        boolean free = session.restructure(tx -> {
            if (State.of(MirroredRepositories.row(tx, journal.project())) != State.UNDOING) {
                return false;
            }
            keep(tx, journal.project(), List.of());
            set(tx, List.of(journal.project()), State.NONE);
            return coverage.demandsOn(tx, Namespaces.project(tx, journal.project()))
                    .governance()
                    .isEmpty();
        });
        if (free) {
            new GateRestore(journal).run();
            BreakGlass.refreshHook(journal, BreakGlass.EVERYONE);
        }
    }

    /** Its name alone, with a branch, or as the start of a pattern. */
    private static boolean isPolicyBots(String setting, HostSettings settings) {
        String name = HostProtection.CHECK + settings.policyBotPrefix();
        return !settings.standsInForPolicyBot()
                && (setting.equals(name) || setting.startsWith(name + ":") || setting.startsWith(name + "*"));
    }

    private static List<Check> swapped(GateJournal journal) {
        return List.of(StoredJson.read(row(journal).getSwappedChecks(), Check[].class));
    }

    private static void keep(Tx tx, UUID project, Collection<Check> checks) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.SWAPPED_CHECKS, StoredJson.column(checks))
                .where(HOST_REPOSITORIES.ID.eq(project))
                .execute();
    }

    private static HostRepositoriesRecord row(GateJournal journal) {
        return journal.session().read(tx -> MirroredRepositories.row(tx, journal.project()));
    }
}
