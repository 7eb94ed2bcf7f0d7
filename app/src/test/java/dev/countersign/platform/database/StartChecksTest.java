package dev.countersign.platform.database;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.platform.Transactions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import javax.sql.DataSource;
import liquibase.integration.spring.SpringLiquibase;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.BeanUtils;
import org.springframework.core.io.DefaultResourceLoader;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;

/** What is asked of the database before a server starts. */
class StartChecksTest {
    @TempDir
    Path folder;

    @Test
    void refusesASchemaThatIsBehindAndInProductionAnAccountThatCouldLeaveItsRole() throws Exception {
        try (EmbeddedDatabase database = EmbeddedDatabase.start(folder)) {
            database.awaitReady();
            Map<String, Object> settings = database.settings();
            String url = settings.get("spring.datasource.url").toString();
            var owner = new DriverManagerDataSource(
                    url,
                    settings.get("spring.liquibase.user").toString(),
                    settings.get("spring.liquibase.password").toString());
            var server = new DriverManagerDataSource(
                    url,
                    settings.get("spring.datasource.username").toString(),
                    settings.get("spring.datasource.password").toString());
            var superuser = new SingleConnectionDataSource(
                    url,
                    "postgres",
                    Files.readString(folder.resolve("postgres-password")).strip(),
                    true);
            assertThatThrownBy(new SchemaCheck(over(server))::afterPropertiesSet)
                    .hasMessageContaining("Run \"countersign migrate\" first");

            SpringLiquibase migrations = new SpringLiquibase();
            migrations.setDataSource(owner);
            migrations.setResourceLoader(new DefaultResourceLoader());
            migrations.setChangeLog("classpath:db/changelog/changelog.yml");
            migrations.setAnalyticsEnabled(false);
            migrations.afterPropertiesSet();
            new SchemaCheck(over(server)).afterPropertiesSet();
            new IsolationCheck(over(server), /* production= */ true).afterSingletonsInstantiated();

            DSL.using(superuser, SQLDialect.POSTGRES)
                    .execute("delete from databasechangelog where id = 'backlog-age'; set role countersign_runtime");
            assertThatThrownBy(new SchemaCheck(over(server))::afterPropertiesSet)
                    .hasMessageContaining("lacks 1 of");
            new IsolationCheck(over(superuser), /* production= */ false).afterSingletonsInstantiated();
            assertThatThrownBy(new IsolationCheck(over(superuser), /* production= */ true)::afterSingletonsInstantiated)
                    .hasMessageContaining("SPRING_DATASOURCE_USERNAME");
            superuser.destroy();
        }
    }

    @Test
    void saysWhatIsWrongWithADataFolder() throws Exception {
        Files.writeString(Files.createDirectory(folder.resolve("postgres")).resolve("PG_VERSION"), "18");
        assertThatThrownBy(() -> EmbeddedDatabase.start(folder))
                .hasMessageContaining("without " + folder.toRealPath().resolve("postgres-password"));

        Files.writeString(folder.resolve("postgres-password"), "p".repeat(40));
        try (EmbeddedDatabase damaged = EmbeddedDatabase.start(folder)) {
            assertThatThrownBy(damaged::awaitReady).hasMessageContaining("If it is damaged, restore");
        }
    }

    private static Transactions over(DataSource source) {
        return (Transactions) BeanUtils.instantiateClass(
                Transactions.class.getDeclaredConstructors()[0],
                DSL.using(source, SQLDialect.POSTGRES),
                Clock.systemUTC(),
                null,
                new JdbcTransactionManager(source));
    }
}
