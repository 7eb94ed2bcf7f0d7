package dev.countersign.cli;

import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.PolicyFile;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "validate",
        description = "Check policy files, and print each error and warning with its line and column.")
final class ValidateCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // set by picocli
    CommandSpec spec;

    @Parameters(arity = "1..*", paramLabel = "FILE", description = "A GitLab policy file.")
    List<Path> files = new ArrayList<>();

    @Override
    public Integer call() {
        int worst = CountersignCommand.PASSED;
        for (Path file : files) {
            worst = Math.max(worst, validate(file));
        }
        return worst;
    }

    private int validate(Path file) {
        PolicyFile policy;
        try {
            policy = Policies.load(file, Optional.empty());
        } catch (UnusableInputException e) {
            spec.commandLine().getErr().println(e.getMessage());
            return CountersignCommand.WRONG_USE;
        }
        PrintWriter out = spec.commandLine().getOut();
        Policies.printDiagnostics(file, policy, out);
        if (!policy.valid()) {
            out.println(file + ": invalid, " + Wording.count(policy.errors().size(), "error"));
            return CountersignCommand.FAILED;
        }
        int count = policy.policies().size();
        out.println(file + ": valid, " + count + (count == 1 ? " approval policy" : " approval policies"));
        return CountersignCommand.PASSED;
    }
}
