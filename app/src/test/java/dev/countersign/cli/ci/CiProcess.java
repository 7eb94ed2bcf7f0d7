package dev.countersign.cli.ci;

import dev.countersign.Countersign;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The command line in a process of its own, with a CI job's variables. */
public final class CiProcess {
    private CiProcess() {}

    public static ProcessBuilder of(Path folder, Map<String, String> variables, String... arguments) {
        List<String> words = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Countersign.class.getName()));
        words.addAll(List.of(arguments));
        ProcessBuilder command = new ProcessBuilder(words).directory(folder.toFile());
        command.environment().keySet().removeIf(name -> name.matches("(CI|GITHUB|COUNTERSIGN)_.*"));
        command.environment().putAll(variables);
        return command;
    }
}
