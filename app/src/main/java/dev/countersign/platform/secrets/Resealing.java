package dev.countersign.platform.secrets;

import com.github.kagkarlsson.scheduler.task.Task;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import com.github.kagkarlsson.scheduler.task.schedule.FixedDelay;
import dev.countersign.db.DefaultSchema;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jooq.Field;
import org.jooq.Table;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/**
 * Moves every stored secret to the current key. It goes on looking for as long as there are old keys, because a replica
 * that has not been restarted yet still seals with one.
 */
@Configuration(proxyBeanMethods = false)
class Resealing {
    private static final Logger LOG = LoggerFactory.getLogger(Resealing.class);

    record Column(Table<?> table, Field<String> field) {}

    static final List<Column> COLUMNS = DefaultSchema.DEFAULT_SCHEMA.getTables().stream()
            .filter(table -> table.getTableType().isTable())
            .flatMap(table -> table.fieldStream()
                    .filter(field -> field.getName().startsWith("sealed_") && field.getType() == String.class)
                    .map(field -> new Column(table, field.coerce(String.class))))
            .toList();

    private record Stale(Actor system, Column column, String sealed) {}

    private final Transactions transactions;
    private final SecretBox secrets;
    private final AtomicReference<String> lastReport = new AtomicReference<>("");

    Resealing(Transactions transactions, SecretBox secrets) {
        this.transactions = transactions;
        this.secrets = secrets;
    }

    @Bean
    Task<Void> resealTask(@Value("${countersign.sweep-interval}") Duration interval) {
        return Tasks.recurring("reseal", FixedDelay.of(interval)).execute((instance, context) -> {
            if (secrets.hasOldKeys()) {
                pass();
            }
        });
    }

    private void pass() {
        List<Stale> stale = transactions.organizations().stream()
                .flatMap(organization -> staleIn(Actor.system(organization)).stream())
                .toList();
        List<Stale> known =
                stale.stream().filter(each -> secrets.hasKeyOf(each.sealed())).toList();
        known.forEach(this::reseal);
        // Only a pass that found nothing to do shows that nothing is left.
        String report = known.isEmpty()
                ? "No stored secret needs an old key. COUNTERSIGN_OLD_SECRET_KEYS can be dropped once every replica"
                        + " has the current key."
                : "Stored secrets found under an old key: " + known.size() + ". Keep COUNTERSIGN_OLD_SECRET_KEYS.";
        if (known.size() < stale.size()) {
            report += " Sealed with a key that is in neither setting, and so unreadable: "
                    + (stale.size() - known.size()) + ".";
        }
        if (!report.equals(lastReport.getAndSet(report))) {
            LOG.info(report);
        }
    }

    private List<Stale> staleIn(Actor system) {
        return transactions.read(
                system,
                tx -> COLUMNS.stream()
                        .flatMap(column -> tx
                                .sql()
                                .select(column.field())
                                .from(column.table())
                                .where(column.field()
                                        .startsWith(secrets.currentPrefix())
                                        .not())
                                .fetch(row -> new Stale(system, column, row.value1()))
                                .stream())
                        .toList());
    }

    private void reseal(Stale stale) {
        Field<String> field = stale.column().field();
        try {
            String fresh = secrets.seal(secrets.open(stale.sealed()));
            // Finding the row by its value is the compare-and-set: a secret that was replaced meanwhile is left alone.
            transactions.write(
                    stale.system(),
                    tx -> tx.sql()
                            .update(stale.column().table())
                            .set(field, fresh)
                            .where(field.eq(stale.sealed()))
                            .execute());
        } catch (RuntimeException e) {
            LOG.warn(
                    "Could not reseal a {} of organization {}",
                    field.getName(),
                    stale.system().organizationId(),
                    e);
        }
    }
}
