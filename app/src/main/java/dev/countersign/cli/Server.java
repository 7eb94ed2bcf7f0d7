package dev.countersign.cli;

import dev.countersign.platform.StartupException;
import dev.countersign.platform.database.DataDirectory;
import dev.countersign.platform.database.EmbeddedDatabase;
import dev.countersign.platform.secrets.SecretFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationPropertiesScan;
import org.springframework.boot.liquibase.autoconfigure.LiquibaseAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;

/** Starts the application, and before it the embedded database if no other is configured. */
@SpringBootApplication(scanBasePackages = "dev.countersign", proxyBeanMethods = false)
@ConfigurationPropertiesScan("dev.countersign")
public class Server {
    private static final Logger LOG = LoggerFactory.getLogger(Server.class);
    private static final String DATABASE_URL = "spring.datasource.url";
    private static final String SECRET_KEY = "countersign.secret-key";

    @ImportAutoConfiguration(LiquibaseAutoConfiguration.class)
    static final class Migrations {}

    /**
     * Returns once the server is ready.
     *
     * @param settings these go ahead of the environment
     * @param configurations further Spring configuration classes
     */
    public static ConfigurableApplicationContext start(Map<String, Object> settings, Class<?>... configurations) {
        System.setProperty("org.jooq.no-logo", "true");
        System.setProperty("org.jooq.no-tips", "true");
        SpringApplication application = application(Server.class, settings);
        application.addPrimarySources(List.of(configurations));
        application.addInitializers(context -> {
            ProductionSettings.check(context.getEnvironment());
            provideDefaults(context);
        });
        return application.run();
    }

    /** Brings an external database up to date, and starts nothing else. */
    static void migrate(Map<String, Object> settings) {
        Map<String, Object> enabled = new HashMap<>(settings);
        enabled.put("spring.liquibase.enabled", true);
        SpringApplication application = application(Migrations.class, enabled);
        application.setWebApplicationType(WebApplicationType.NONE);
        application.addInitializers(context -> {
            if (context.getEnvironment().getProperty(DATABASE_URL, "").isBlank()) {
                throw new StartupException(
                        "SPRING_DATASOURCE_URL is not set. The embedded database is migrated when the server starts.");
            }
        });
        application.run().close();
    }

    private static SpringApplication application(Class<?> source, Map<String, Object> settings) {
        ConfigurableEnvironment environment = new StandardEnvironment();
        environment.getPropertySources().addFirst(new MapPropertySource("settings", settings));
        SpringApplication application = new SpringApplication(source);
        switch (environment.getProperty("countersign.log-format", "text")) {
            case "text", "" -> {}
            case "json" -> application.setDefaultProperties(Map.of("logging.structured.format.console", "logstash"));
            default -> throw new StartupException("COUNTERSIGN_LOG_FORMAT must be text or json.");
        }
        application.setEnvironment(environment);
        application.setLogStartupInfo(false);
        return application;
    }

    private static void provideDefaults(ConfigurableApplicationContext context) {
        ConfigurableEnvironment environment = context.getEnvironment();
        boolean embedded = environment.getProperty(DATABASE_URL, "").isBlank();
        boolean needsKey = environment.getProperty(SECRET_KEY, "").isBlank();
        if (!embedded && !needsKey) {
            return;
        }
        String folder = environment.getProperty("countersign.data-dir", "");
        Path path = Path.of(folder.isBlank() ? ".data" : folder);
        Map<String, Object> provided = new HashMap<>();
        try {
            if (needsKey) {
                provided.put(
                        SECRET_KEY,
                        SecretFile.readOrCreate(DataDirectory.create(path).resolve("secret-key")));
            }
            if (embedded) {
                EmbeddedDatabase database = EmbeddedDatabase.start(path);
                // These handlers run after the application has closed, so the database outlives its last request.
                SpringApplication.getShutdownHandlers().add(() -> close(database));
                provided.putAll(database.settings());
                // That is after the configuration has been read, and before any bean is made.
                context.addBeanFactoryPostProcessor(beans -> database.awaitReady());
            }
        } catch (IOException e) {
            throw new StartupException(
                    "The data folder " + path.toAbsolutePath() + " (COUNTERSIGN_DATA_DIR) cannot be used: " + e, e);
        }
        environment.getPropertySources().addFirst(new MapPropertySource("provided", provided));
    }

    private static void close(EmbeddedDatabase database) {
        try {
            database.close();
        } catch (IOException e) {
            LOG.warn("The embedded database did not stop cleanly", e);
        }
    }
}
