package dev.countersign.cli;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "evaluate", description = "Decide one merge request by a policy file, and print why.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class EvaluateCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--policy",
            required = true,
            paramLabel = "FILE",
            description = "A GitLab or policy-bot policy file.")
    Path policyFile;

    @Option(names = "--dialect", paramLabel = "NAME", description = Dialect.HELP)
    Optional<String> dialect = Optional.empty();

    @Option(
            names = "--snapshot",
            required = true,
            paramLabel = "FILE",
            description = "The facts of the merge request, as YAML or JSON.")
    Path snapshotFile;

    @Option(names = "--json", description = "Print the whole decision as JSON.")
    boolean json;

    @Override
    public Integer call() {
        LoadedPolicy policy = LoadedPolicy.load(policyFile, dialect);
        Decision decision = policy.evaluate(snapshot());
        policy.printDiagnostics(policyFile, spec.commandLine().getErr());
        spec.commandLine().getOut().println(json ? DecisionViews.json(decision) : DecisionViews.text(decision));
        return decision.status().passes() ? CountersignCommand.PASSED : CountersignCommand.FAILED;
    }

    private Snapshot snapshot() {
        List<YamlNode> documents = Documents.read(snapshotFile);
        if (documents.size() != 1) {
            throw new UnusableInputException(snapshotFile + ": must hold exactly one snapshot.");
        }
        Diagnostics diagnostics = new Diagnostics();
        Snapshot snapshot = SnapshotReader.read(YamlValue.of(documents.get(0), "The snapshot", diagnostics));
        Documents.requireNoErrors(snapshotFile, diagnostics);
        return snapshot;
    }
}
