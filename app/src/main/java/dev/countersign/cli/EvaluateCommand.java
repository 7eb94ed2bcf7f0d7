package dev.countersign.cli;

import dev.countersign.engine.Decision;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlValue;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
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
            description = "A GitLab, policy-bot or Rego policy file.")
    Path policyFile;

    @Option(names = "--dialect", paramLabel = "NAME", description = Dialect.HELP)
    Optional<String> dialect = Optional.empty();

    @Option(names = "--snapshot", paramLabel = "FILE", description = "The facts of the merge request, as YAML or JSON.")
    Optional<Path> snapshotFile = Optional.empty();

    @Option(
            names = "--input",
            paramLabel = "FILE",
            description = "In its place, for a Rego policy: the whole input, as YAML or JSON.")
    Optional<Path> inputFile = Optional.empty();

    @Option(names = "--json", description = "Print the whole decision as JSON.")
    boolean json;

    @Override
    public Integer call() {
        if (snapshotFile.isPresent() == inputFile.isPresent()) {
            throw new ParameterException(
                    spec.commandLine(), "Give --snapshot=FILE or, for a Rego policy, --input=FILE.");
        }
        LoadedPolicy policy = LoadedPolicy.load(policyFile, dialect);
        Decision decision = inputFile.isPresent()
                ? InputDocument.evaluate(policy, read(inputFile.get(), "input", InputDocument::json))
                : policy.evaluate(read(
                        snapshotFile.orElseThrow(),
                        "snapshot",
                        (node, diagnostics) -> SnapshotReader.read(YamlValue.of(node, "The snapshot", diagnostics))));
        policy.printDiagnostics(policyFile, spec.commandLine().getErr());
        spec.commandLine().getOut().println(json ? DecisionViews.json(decision) : DecisionViews.text(decision));
        return decision.status().passes() ? CountersignCommand.PASSED : CountersignCommand.FAILED;
    }

    private static <T> T read(Path file, String what, BiFunction<YamlNode, Diagnostics, T> reader) {
        List<YamlNode> documents = Documents.read(file);
        if (documents.size() != 1) {
            throw new UnusableInputException(file + ": must hold exactly one " + what + ".");
        }
        Diagnostics diagnostics = new Diagnostics();
        T read = reader.apply(documents.get(0), diagnostics);
        Documents.requireNoErrors(file, diagnostics);
        return read;
    }
}
