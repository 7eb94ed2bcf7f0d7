package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a copy of ops/tools with a PATH of our own, so that nothing is really installed. */
class ToolsTest {
    @TempDir
    Path folder;

    private Path bin;

    @BeforeEach
    void copyScript() throws IOException {
        folder = folder.toRealPath();
        bin = Files.createDirectory(folder.resolve("bin"));
        Files.copy(
                Programs.checkout().resolve("ops/tools"),
                Files.createDirectories(folder.resolve("my checkout/ops")).resolve("tools"));
        for (String name :
                List.of("dirname", "rm", "touch", "mkdir", "chmod", "tar", "gzip", "ln", "readlink", "sleep")) {
            Files.createSymbolicLink(
                    bin.resolve(name),
                    Path.of(Run.of(new ProcessBuilder("sh", "-c", "command -v " + name))
                            .output()));
        }
    }

    @Test
    void prefersPath() throws IOException {
        program("opa", "");
        program("helm", "");
        assertThat(tools("opa", "helm").output().lines()).containsExactly(bin + "/opa", bin + "/helm");
    }

    @Test
    void installsOnceAndPrintsOnlyThePath() throws IOException {
        program("micromamba", """
                echo "$@"
                while [ "$1" != --prefix ]; do shift; done
                mkdir -p "$2/bin" && touch "$2/bin/helm" && chmod +x "$2/bin/helm"
                """);
        Run first = tools("helm");
        assertThat(first.output()).startsWith(folder + "/my checkout/.tools/").endsWith("/bin/helm");
        assertThat(first.err()).contains("--override-channels --channel conda-forge kubernetes-helm=");
        assertThat(tools("helm")).isEqualTo(new Run(0, first.out(), ""));
    }

    @Test
    void twoAtOnceInstallOnce() throws IOException {
        program("micromamba", """
                while [ "$1" != --prefix ]; do shift; done
                sleep 0.5; mkdir -p "$2/bin" && touch "$2/bin/opa" && chmod +x "$2/bin/opa"
                """);
        Files.createSymbolicLink(
                Files.createDirectories(folder.resolve("my checkout/.tools")).resolve("installing"),
                Path.of("99999999"));
        var other = CompletableFuture.supplyAsync(() -> tools("opa"));

        List<Run> both = List.of(tools("opa"), other.join());

        assertThat(both).allMatch(run -> run.output().endsWith("/bin/opa"));
        assertThat(both).filteredOn(run -> run.err().contains("installing")).hasSize(1);
    }

    @Test
    void unpacksADescriptionOnce() throws IOException {
        assertThat(tools("github-graphql").err()).contains("Install npm");
        program("npm", """
                echo "$@"
                mkdir package && echo 'type Query' > package/schema.graphql && tar -czf it.tgz package && rm -r package
                """);

        Run first = tools("github-graphql");

        assertThat(Path.of(first.output()))
                .startsWith(folder.resolve("my checkout/.tools"))
                .hasContent("type Query");
        assertThat(first.err()).contains("@octokit/graphql-schema@");
        assertThat(tools("github-graphql")).isEqualTo(new Run(0, first.out(), ""));
        assertThat(tools("github-openapi").err()).contains("could not fetch @octokit/openapi@");
    }

    @Test
    void givesTheRemedy() throws IOException {
        assertThat(tools("gitea").exit()).isEqualTo(1);
        assertThat(tools("gitea").err()).contains("install micromamba");
        program("micromamba", "exit 9");
        assertThat(tools("gitea").exit()).isEqualTo(1);
        assertThat(tools("gitea").err()).contains("put gitea on PATH");
        assertThat(tools("other").exit()).isEqualTo(2);
        assertThat(tools("chromium").err()).contains("Install Chromium and its driver");
    }

    private void program(String name, String script) throws IOException {
        Files.setPosixFilePermissions(
                Files.writeString(bin.resolve(name), "#!/bin/sh\n" + script),
                PosixFilePermissions.fromString("rwx------"));
    }

    private Run tools(String... names) {
        ProcessBuilder command = new ProcessBuilder("bash", folder + "/my checkout/ops/tools");
        command.command().addAll(List.of(names));
        command.environment().put("PATH", bin.toString());
        return Run.of(command);
    }
}
