package dev.countersign.codegen;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.util.HexFormat;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import liquibase.Liquibase;
import liquibase.database.jvm.JdbcConnection;
import liquibase.resource.DirectoryResourceAccessor;
import org.jooq.codegen.GenerationTool;
import org.jooq.meta.jaxb.Configuration;
import org.jooq.meta.jaxb.Database;
import org.jooq.meta.jaxb.ForcedType;
import org.jooq.meta.jaxb.Generate;
import org.jooq.meta.jaxb.Generator;
import org.jooq.meta.jaxb.Target;
import org.jspecify.annotations.NullMarked;

/** Applies the changelog to a throwaway PostgreSQL and generates jOOQ classes from the result. */
@NullMarked
public final class GenerateJooq {
    private static final String CHANGELOG = "db/changelog/changelog.yml";

    private GenerateJooq() {}

    /** Takes the folder of resources and the build folder. */
    public static void main(String[] args) throws Exception {
        Path resources = Path.of(args[0]);
        Path build = Files.createDirectories(Path.of(args[1]));
        Path output = build.resolve("generated-sources/jooq");
        Path stamp = build.resolve("jooq-inputs.sha256");

        String inputs = digest(resources.getParent().getParent());
        if (Files.isDirectory(output) && Files.exists(stamp) && inputs.equals(Files.readString(stamp))) {
            return;
        }
        Logger.getLogger("").setLevel(Level.WARNING);
        // Liquibase lists every changeset there. Failures go to standard error.
        System.setOut(new PrintStream(OutputStream.nullOutputStream()));
        try (EmbeddedPostgres postgres = EmbeddedPostgres.builder()
                        .setOverrideWorkingDirectory(build.resolve("postgres").toFile())
                        .start();
                Connection connection = postgres.getPostgresDatabase().getConnection()) {
            new Liquibase(CHANGELOG, new DirectoryResourceAccessor(resources), new JdbcConnection(connection)).update();
            GenerationTool tool = new GenerationTool();
            tool.setConnection(connection);
            tool.run(configuration(output));
        }
        Files.writeString(stamp, inputs);
    }

    private static Configuration configuration(Path output) {
        Database database = new Database()
                .withInputSchema("public")
                .withOutputSchemaToDefault(true)
                .withIncludeRoutines(false)
                .withExcludes("databasechangelog.*|scheduled_.*tasks")
                .withForcedTypes(
                        new ForcedType().withName("INSTANT").withIncludeTypes("(?i:timestamp.*with.time.zone)"));
        return new Configuration()
                .withGenerator(new Generator()
                        .withDatabase(database)
                        .withGenerate(new Generate()
                                .withIndexes(false)
                                .withImplicitJoinPathsToOne(false)
                                .withImplicitJoinPathsToMany(false))
                        .withTarget(new Target()
                                .withPackageName("dev.countersign.db")
                                .withDirectory(output.toString())));
    }

    private static String digest(Path sources) throws IOException, NoSuchAlgorithmException {
        MessageDigest digest = MessageDigest.getInstance("SHA-256");
        try (Stream<Path> files = Files.walk(sources)) {
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                digest.update(Files.readAllBytes(file));
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }
}
