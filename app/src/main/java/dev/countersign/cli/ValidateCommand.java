package dev.countersign.cli;

import dev.countersign.engine.Wording;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "validate",
        description = "Check policy files, and print each error and warning with its line and column.")
final class ValidateCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // set by picocli
    CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "A GitLab, policy-bot or Rego policy file, or a manifest.yml.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--dialect", paramLabel = "NAME", description = Dialect.HELP)
    Optional<String> dialect = Optional.empty();

    @Override
    public Integer call() {
        int worst = CountersignCommand.PASSED;
        for (Path file : files) {
            worst = Math.max(worst, validate(file));
        }
        return worst;
    }

    private int validate(Path file) {
        LoadedPolicy policy;
        try {
            policy = LoadedPolicy.load(file, dialect);
        } catch (UnusableInputException e) {
            spec.commandLine().getErr().println(e.getMessage());
            return CountersignCommand.WRONG_USE;
        }
        PrintWriter out = spec.commandLine().getOut();
        policy.printDiagnostics(file, out);
        if (!policy.errors().isEmpty()) {
            out.println(file + ": invalid, " + Wording.count(policy.errors().size(), "error"));
            return CountersignCommand.FAILED;
        }
        out.println(file + ": valid, " + policy.contents());
        return CountersignCommand.PASSED;
    }
}
