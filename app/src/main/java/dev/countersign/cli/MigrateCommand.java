package dev.countersign.cli;

import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "migrate",
        description = "Brings the database at SPRING_DATASOURCE_URL up to date, as SPRING_LIQUIBASE_USER, and exits.")
final class MigrateCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // Set by picocli.
    CommandSpec spec;

    @Override
    public Integer call() {
        try {
            Server.migrate(Map.of());
        } catch (RuntimeException e) {
            spec.commandLine().getErr().println("Countersign could not migrate: " + StartFailure.reason(e));
            return CountersignCommand.FAILED;
        }
        spec.commandLine().getOut().println("The database is up to date.");
        return CountersignCommand.PASSED;
    }
}
