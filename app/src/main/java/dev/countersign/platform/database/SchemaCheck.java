package dev.countersign.platform.database;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.stereotype.Component;

/** Stops the start of a server that does not migrate, if nobody else has either. A newer schema is let pass, as during a rolling upgrade. */
@Component
@ConditionalOnBooleanProperty(name = "spring.liquibase.enabled", havingValue = false)
class SchemaCheck implements InitializingBean {
    private static final Pattern CHANGESET = Pattern.compile("(?m)^--changeset countersign:(\\S+)");

    private final Transactions transactions;

    SchemaCheck(Transactions transactions) {
        this.transactions = transactions;
    }

    @Override
    public void afterPropertiesSet() throws IOException {
        Set<String> missing = new TreeSet<>();
        for (Resource file : new PathMatchingResourcePatternResolver().getResources("classpath*:db/changelog/*.sql")) {
            CHANGESET.matcher(file.getContentAsString(UTF_8)).results().forEach(found -> missing.add(found.group(1)));
        }
        boolean begun = transactions.directory(sql -> sql.fetchSingle(
                        "select coalesce(has_table_privilege(to_regclass('databasechangelog'), 'select'), false)")
                .get(0, Boolean.class));
        if (begun) {
            transactions
                    .directory(
                            sql -> sql.fetch("select id from databasechangelog").getValues(0, String.class))
                    .forEach(missing::remove);
        }
        if (!missing.isEmpty()) {
            throw new StartupException(
                    "The database lacks " + missing.size()
                            + " of this release's migrations, and SPRING_LIQUIBASE_ENABLED is false. Run \"countersign migrate\" first.");
        }
    }
}
