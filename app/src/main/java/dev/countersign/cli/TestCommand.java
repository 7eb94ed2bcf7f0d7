package dev.countersign.cli;

import dev.countersign.engine.Wording;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "test", description = "Run policy test cases, and print those that fail.")
final class TestCommand implements Callable<Integer> {
    @Spec
    @SuppressWarnings("NullAway.Init") // set by picocli
    CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "PATH",
            description = "A case file (YAML, JSON or JSON Lines), or a folder to search.")
    List<Path> paths = new ArrayList<>();

    private record CaseName(Path file, String name) {}

    @Override
    public Integer call() {
        CaseFiles found = CaseFiles.find(paths);
        if (found.cases().isEmpty() && found.unreadable().isEmpty()) {
            throw new UnusableInputException("Found no test cases in "
                    + Wording.anyOf(paths.stream().map(Path::toString).toList()) + ".");
        }
        found.unreadable()
                .forEach(
                        (file, reason) -> report(file.toString(), reason.lines().toList()));
        int passed = 0;
        int failed = found.unreadable().size();
        Set<CaseName> seen = new HashSet<>();
        for (PolicyCase each : found.cases()) {
            boolean repeated = each.name().isPresent()
                    && !seen.add(new CaseName(each.file(), each.name().get()));
            List<String> reasons = repeated ? List.of("an earlier case in this file has the same name") : each.run();
            if (reasons.isEmpty()) {
                passed++;
            } else {
                failed++;
                report(
                        each.file() + ":" + each.node().line() + ": "
                                + each.name().orElse("(no name)"),
                        reasons);
            }
        }
        spec.commandLine().getOut().println(passed + " passed, " + failed + " failed");
        return failed == 0 ? CountersignCommand.PASSED : CountersignCommand.FAILED;
    }

    private void report(String title, List<String> reasons) {
        PrintWriter out = spec.commandLine().getOut();
        out.println("FAIL " + title);
        reasons.forEach(reason -> out.println("  " + reason));
    }
}
